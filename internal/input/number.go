package input

import (
	"cmp"
	"errors"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// A Number is a decimal number as it was written.
type Number struct {
	plain string // as strconv and math/big read it
	// Digits is the number of significant digits shown, and Place is the power of ten of the
	// last digit. A lone ".0" does not count, since programming languages add it to mark a
	// float: 1.0 and 1.0e-5 have one digit.
	Digits, Place int
}

// Float returns the nearest float, or an infinity.
func (n Number) Float() float64 {
	value, _ := strconv.ParseFloat(n.plain, 64)
	return value
}

// Shifted returns the number times a power of ten, with the same digits.
func (n Number) Shifted(power int) Number {
	mantissa, exponent, _ := strings.Cut(n.plain, "e")
	before, _ := strconv.Atoi(exponent)
	return Number{plain: mantissa + "e" + strconv.Itoa(before+power), Digits: n.Digits, Place: n.Place + power}
}

// Exact returns the number without rounding.
func (n Number) Exact() *big.Rat {
	value, _ := new(big.Rat).SetString(n.plain)
	return value
}

var (
	powerOfTen   = regexp.MustCompile(`^(?:([+-]?[\d.]+) *[*x×·] *)?10 *(?:\^|\*\*) *[({]?([+-]?\d+)[)}]?$`)
	spacedDigits = regexp.MustCompile(`^[+-]?\d{1,3}([ ']\d{3})+(\.\d*)?$`)
	underscore   = regexp.MustCompile(`(\d)_(\d)`)
	commaInside  = regexp.MustCompile(`\d, *\d`)
	minusSigns   = strings.NewReplacer("−", "-", "–", "-")

	errNotPlain = errors.New("is not a number")
)

// ParseNumber reads forms such as 0100, 1e9, 1E-03, 1_000_000, 10 000 and
// 2*10^-3. Its errors complete a sentence that begins with the text.
func ParseNumber(text string) (Number, error) {
	if len(text) > 200 {
		return Number{}, errors.New("is too long for a number")
	}
	// Most numbers are plain, and a file may have millions, so try without regular expressions first.
	if n, err := parsePlain(text); !errors.Is(err, errNotPlain) {
		return n, err
	}
	text = strings.ToLower(minusSigns.Replace(unquote(text)))
	if n, err := parsePlain(text); !errors.Is(err, errNotPlain) {
		return n, err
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
	n, err := parsePlain(text)
	if errors.Is(err, errNotPlain) {
		err = notANumber(text)
	}
	return n, err
}

// parsePlain reads a sign, digits with a point, and an exponent after e or Fortran's d.
func parsePlain(text string) (Number, error) {
	mantissa, power := text, "0"
	if i := strings.IndexAny(text, "eEdD"); i >= 0 {
		mantissa, power = text[:i], text[i+1:]
	}
	whole, fraction, _ := strings.Cut(unsigned(mantissa), ".")
	if !isDigits(whole+fraction) || !isDigits(unsigned(power)) {
		return Number{}, errNotPlain
	}
	exponent, err := strconv.Atoi(power)
	if err != nil || exponent < -9999 || exponent > 9999 {
		return Number{}, errors.New("has too large an exponent")
	}
	if fraction == "0" {
		fraction = ""
	}
	digits := len(strings.TrimLeft(whole+fraction, "0"))
	return Number{plain: mantissa + "e" + power, Digits: digits, Place: exponent - len(fraction)}, nil
}

func unsigned(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func notANumber(text string) error {
	switch word := strings.TrimLeft(text, "+-."); {
	case text == "":
		return errors.New("is empty")
	case word == "nan":
		return errors.New("is NaN, not a number")
	case word == "inf" || word == "infinity":
		return errors.New("is not finite")
	case IsLaTeX(text):
		return errors.New("is LaTeX, not a plain number such as 1.4e-2")
	case commaInside.MatchString(text):
		return errors.New("has a comma in it: a decimal comma must be a point (0.5), and thousands take no separator")
	}
	return errNotPlain
}

// Float returns the float nearest to an exact value.
func Float(value *big.Rat) float64 {
	f, _ := value.Float64()
	return f
}

// SingleNoise is two units in the last place of a single-precision float,
// relative to its value.
const SingleNoise = 0x1p-22

// Snap returns the nearest whole number if x differs from it only by floating-point rounding,
// as 300.00000000000006 does. Otherwise it returns x.
func Snap(x float64) float64 {
	const most = 0.01 // however large x is, a visible fraction is meant
	if whole := math.Round(x); math.Abs(x-whole) <= min(SingleNoise*math.Abs(x), most) {
		return whole
	}
	return x
}
