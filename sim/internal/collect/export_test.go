package collect

// Window returns the indices between which the chunk counts units.
func (c *Collector) Window() (begin, end int64) { return c.begin, c.end }
