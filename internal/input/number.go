package input

import (
	"cmp"
	"errors"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// A Number is a decimal number as it was written.
type Number struct {
	Value *big.Rat
	// Digits is the number of significant digits shown, and Place the power of
	// ten of the last one.
	Digits, Place int
	Scientific    bool
}

var (
	decimal      = regexp.MustCompile(`^([+-]?)(\d*)(?:\.(\d*))?(?:[ed]([+-]?\d+))?$`)
	powerOfTen   = regexp.MustCompile(`^(?:([+-]?[\d.]+) *[*x×·] *)?10 *(?:\^|\*\*) *[({]?([+-]?\d+)[)}]?$`)
	spacedDigits = regexp.MustCompile(`^[+-]?\d{1,3}([ ']\d{3})+(\.\d*)?$`)
	underscore   = regexp.MustCompile(`(\d)_(\d)`)
	commaInside  = regexp.MustCompile(`\d, *\d`)
	minusSigns   = strings.NewReplacer("−", "-", "–", "-")
)

// ParseNumber reads forms such as 0100, 1e9, 1E-03, 1_000_000 and 2*10^-3. Its
// errors complete a sentence that begins with the text.
func ParseNumber(text string) (Number, error) {
	text = strings.ToLower(minusSigns.Replace(unquote(text)))
	if len(text) > 200 {
		return Number{}, errors.New("is too long for a number")
	}
	if spacedDigits.MatchString(text) {
		text = strings.NewReplacer(" ", "", "'", "").Replace(text)
	}
	for underscore.MatchString(text) {
		text = underscore.ReplaceAllString(text, "$1$2")
	}
	if m := powerOfTen.FindStringSubmatch(text); m != nil {
		text = cmp.Or(m[1], "1") + "e" + m[2]
	}
	m := decimal.FindStringSubmatch(text)
	if m == nil || m[2]+m[3] == "" {
		return Number{}, notANumber(text)
	}
	digits := m[2] + m[3]
	exponent, err := strconv.Atoi(cmp.Or(m[4], "0"))
	if err != nil || exponent < -9999 || exponent > 9999 {
		return Number{}, errors.New("has too large an exponent")
	}
	n := Number{Digits: len(strings.TrimLeft(digits, "0")), Place: exponent - len(m[3]), Scientific: m[4] != ""}
	n.Value, _ = new(big.Rat).SetString(m[1] + "0" + digits + ".0e" + strconv.Itoa(n.Place))
	return n, nil
}

func notANumber(text string) error {
	switch word := strings.TrimLeft(text, "+-."); {
	case text == "":
		return errors.New("is empty")
	case word == "nan":
		return errors.New("is NaN, not a number")
	case word == "inf" || word == "infinity":
		return errors.New("is not finite")
	case commaInside.MatchString(text):
		return errors.New("has a comma in it: a decimal comma must be a point (0.5), and thousands take no separator")
	}
	return errors.New("is not a number")
}

// Float returns the float nearest to an exact value.
func Float(value *big.Rat) float64 {
	f, _ := value.Float64()
	return f
}
