//go:build !amd64 || purego

package sim

func drawCommon(s *source, block []draw) int { return drawCommonGo(s, block) }
func serveCommon(q *queue, block []draw) int { return serveCommonGo(q, block) }
