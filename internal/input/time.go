package input

import "strings"

// A TimeUnit is a second times a power of ten.
type TimeUnit struct {
	Name  string
	Power int
}

// TimeUnits returns the units of time that a user can type, from the smallest.
func TimeUnits() []TimeUnit {
	return []TimeUnit{{"ps", -12}, {"ns", -9}, {"us", -6}, {"ms", -3}, {"s", 0}}
}

var unitSpellings = strings.NewReplacer("µ", "u", "μ", "u", "pico", "p", "nano", "n", "micro", "u", "milli", "m",
	"seconds", "s", "second", "s", "secs", "s", "sec", "s")

// CutTimeUnit returns the text before a final unit of time, as in 0.5us or 2 milliseconds.
func CutTimeUnit(text string) (amount string, unit TimeUnit, found bool) {
	text = strings.TrimSpace(text)
	if text == "" || text[len(text)-1] <= '9' { // a fast path, since a file may have millions of plain numbers
		return text, unit, false
	}
	plain := unitSpellings.Replace(strings.ToLower(text))
	for _, unit := range TimeUnits() {
		if amount, ok := strings.CutSuffix(plain, unit.Name); ok {
			return strings.TrimSpace(amount), unit, true
		}
	}
	return text, unit, false
}
