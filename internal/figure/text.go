package figure

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// raised comes before the exponent of a tick's label. It is a control character, which no user's text has.
const raised = "\x0e"

// superscripts sets what follows raised as an exponent. It moves and shrinks
// plain digits, because the superscript characters are missing from PDF's fonts.
type superscripts struct{ text.Plain }

const exponentScale = 0.75

func (h superscripts) Box(line string, f font.Font) (width, height, depth vg.Length) {
	base, exponent, _ := strings.Cut(line, raised)
	width, height, depth = h.Plain.Box(base, f)
	exponentWidth, _, _ := h.Plain.Box(exponent, f)
	return width + exponentScale*exponentWidth, height, depth
}

func (h superscripts) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	base, exponent, found := strings.Cut(line, raised)
	if !found {
		h.Plain.Draw(c, line, style, at)
		return
	}
	at.X += vg.Length(style.XAlign) * style.Width(line)
	style.XAlign = text.XLeft
	h.Plain.Draw(c, base, style, at)

	size := style.Font.Size
	at.X += style.Width(base)
	at.Y += size*0.42 + vg.Length(style.YAlign)*style.Height(base)
	style.Font.Size, style.YAlign = size*exponentScale, text.YBottom
	h.Plain.Draw(c, exponent, style, at)
}

func styled(style text.Style, size vg.Length) text.Style {
	style.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	style.Color, style.Handler = black, superscripts{text.Plain{Fonts: font.DefaultCache}}
	return style
}

// portableSVG allows for viewers that lack the Liberation font, which an SVG file does not
// embed. It names the fonts of macOS and Windows that have the same widths as fallbacks. It
// also gives each text its width, so that any other font is fitted to the layout.
type portableSVG struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *portableSVG) FillString(face font.Face, at vg.Point, line string) {
	c.widths = append(c.widths, face.Width(line))
	c.Canvas.FillString(face, at, line)
}

func (c *portableSVG) WriteTo(w io.Writer) (int64, error) {
	var plain, fitted strings.Builder
	if _, err := c.Canvas.WriteTo(&plain); err != nil {
		return 0, err
	}
	const family = "font-family:Liberation Sans"
	for i, part := range strings.SplitAfter(strings.ReplaceAll(plain.String(), family, family+",Arial,Helvetica,sans-serif"), "<text") {
		if fitted.WriteString(part); i < len(c.widths) {
			fmt.Fprintf(&fitted, ` textLength="%.2f" lengthAdjust="spacingAndGlyphs"`, c.widths[i])
		}
	}
	n, err := io.WriteString(w, fitted.String())
	return int64(n), err
}

// wrap breaks text at spaces into lines that fit a width.
func wrap(line string, style text.Style, width vg.Length) (lines []string) {
	for word := range strings.FieldsSeq(line) {
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// Settable returns a user's label as the figure will have it, or an error that completes a sentence about the label.
func Settable(label string) (string, error) {
	const longest = 200
	label = strings.ReplaceAll(strings.Join(strings.Fields(norm.NFC.String(label)), " "), "ϵ", "ε")
	face := font.DefaultCache.Lookup(legendStyle.Font, legendStyle.Font.Size)
	for _, r := range label {
		if glyph, err := face.Face.GlyphIndex(nil, r); glyph == 0 || err != nil || !unicode.IsPrint(r) || r == unicode.ReplacementChar {
			return "", fmt.Errorf("has the character %U, which the figure's font lacks; it has Latin, Greek and Cyrillic letters, and signs such as ≤ and ±", r)
		}
	}
	if len([]rune(label)) > longest {
		return "", fmt.Errorf("is too long; want at most %d characters", longest)
	}
	return label, nil
}

// Plain returns a name in the characters that every format can set. Letters lose
// their accents, and anything else is written as its code point.
func Plain(name string) string {
	var plain strings.Builder
	for _, r := range norm.NFD.String(name) {
		switch {
		case r >= ' ' && r <= '~':
			plain.WriteRune(r)
		case !unicode.Is(unicode.Mn, r):
			fmt.Fprintf(&plain, "U+%04X", r)
		}
	}
	return plain.String()
}
