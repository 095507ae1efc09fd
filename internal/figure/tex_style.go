package figure

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A texStyle is a named list of options. Series that look alike share one, so that a user restyles them in one place.
type texStyle struct {
	kind, name, options string
	uses                []string // what it draws
}

const texAxisStyle = `  shortq axis/.style={
    scale only axis, scaled ticks=false, clip marker paths=false,
    grid=major, grid style={black!12, line width=0.3bp}, tick align=outside, tick pos=left,
    major tick length=3bp, minor tick length=1.5bp, tick label style={font=\scriptsize, align=center},
    label style={font=\footnotesize, align=center, inner sep=1bp}, title style={font=\footnotesize, align=center, yshift=-7bp},
  },
  shortq legend/.style={
    legend cell align=left, legend style={font=\scriptsize, draw=none, fill=none, inner sep=0bp, /tikz/every even column/.append style={column sep=5bp}},
    legend image code/.code={\path (0bp,0bp) (16bp,0bp); \draw[mark repeat=2, mark phase=2, ##1] plot coordinates {(0bp,0bp) (8bp,0bp) (16bp,0bp)};},
  },
`

// texArrow declares the mark of an upper limit.
const texArrow = `\pgfdeclareplotmark{shortq limit}{%
  \pgfpathmoveto{\pgfqpoint{-2.5bp}{0bp}}\pgfpathlineto{\pgfqpoint{2.5bp}{0bp}}%
  \pgfpathmoveto{\pgfpointorigin}\pgfpathlineto{\pgfqpoint{0bp}{-6bp}}%
  \pgfpathmoveto{\pgfqpoint{-1.8bp}{-3.5bp}}\pgfpathlineto{\pgfqpoint{0bp}{-6bp}}\pgfpathlineto{\pgfqpoint{1.8bp}{-3.5bp}}%
  \pgfusepathqstroke}
`

// texMarks are the markers, in the order of glyphs.
var texMarks = [Colours]string{"*", "square", "triangle*", "x", "triangle", "square*"}

// definitions returns the start of the picture, with the colours and styles that its body uses.
func (t *texPicture) definitions() string {
	var text strings.Builder
	text.WriteString("\\begin{tikzpicture}\n")
	for _, i := range slices.Sorted(slices.Values(t.colours)) {
		fmt.Fprintf(&text, "\\definecolor{shortq%d}{RGB}{%d,%d,%d}\n", i, palette[i].R, palette[i].G, palette[i].B)
	}
	text.WriteString("\\pgfplotsset{\n" + texAxisStyle)
	for _, s := range t.styles {
		if s.uses != nil {
			fmt.Fprintf(&text, "  %% %s\n", texText(strings.Join(s.uses, "; ")))
		}
		fmt.Fprintf(&text, "  %s/.style={%s},\n", s.name, s.options)
	}
	text.WriteString("}\n")
	if slices.ContainsFunc(t.styles, func(s texStyle) bool { return s.kind == "limits" }) {
		text.WriteString(texArrow)
	}
	return text.String()
}

// styleOf returns the name of a series' style.
func (t *texPicture) styleOf(s Series) string {
	if !slices.Contains(t.colours, s.Colour) {
		t.colours = append(t.colours, s.Colour)
	}
	kind, options := s.texOptions()
	i := slices.IndexFunc(t.styles, func(known texStyle) bool { return known.options == options })
	if i < 0 {
		earlier := slices.DeleteFunc(slices.Clone(t.styles), func(known texStyle) bool { return known.kind != kind })
		i, t.styles = len(t.styles), append(t.styles, texStyle{kind: kind, name: fmt.Sprintf("shortq %s %d", kind, len(earlier)+1), options: options})
	}
	for _, use := range []string{s.Meaning, s.Label} {
		if use != "" && !slices.Contains(t.styles[i].uses, use) {
			t.styles[i].uses = append(t.styles[i].uses, use)
		}
	}
	return t.styles[i].name
}

func (s Series) texOptions() (kind, options string) {
	colour := fmt.Sprintf("shortq%d", s.Colour)
	if s.Kind == Band {
		return "band", "draw=none, fill=" + colour + "!25"
	}
	if s.Faint {
		colour += "!50"
	}
	marks := func(mark string, size, width float64) string {
		return fmt.Sprintf("only marks, mark=%s, mark size=%.2gbp, mark options={color=%s, solid, line width=%gbp}", mark, size, colour, width)
	}
	switch radius := float64(s.glyphStyle().Radius); {
	case s.Kind == Markers && s.Colour == Grey:
		return "markers", marks("diamond", radius, 0.6)
	case s.Kind == Markers:
		return "markers", marks(texMarks[s.glyph()], radius-0.3, 0.5) +
			fmt.Sprintf(", error bars/y dir=both, error bars/y explicit, error bars/error mark=none, error bars/error bar style={color=%s, line width=%gbp}", colour, barWidth)
	case s.Kind == Ring:
		return "ring", marks("o", radius, 0.5)
	case s.Kind == Dashes:
		return "strokes", marks("-", 4.5, 0.8)
	case s.Kind == Limits:
		return "limits", marks("shortq limit", radius, 0.8)
	}
	style := s.lineStyle()
	options = fmt.Sprintf("color=%s, line width=%gbp", colour, style.Width)
	for i, length := range style.Dashes {
		if i == 0 {
			options += ", dash pattern="
		}
		options += fmt.Sprintf("%s %gbp", []string{" on", " off"}[i%2], length)
	}
	return "line", strings.Replace(options, "= on", "=on", 1)
}

// swatch returns the options of the picture beside a legend's entry, which stands for some series.
func (t *texPicture) swatch(series []Series) string {
	var band, marks, line string
	for _, s := range series {
		switch s.Kind {
		case Band:
			band = t.styleOf(s)
		case Line, Steps, Level, Rule:
			line = t.styleOf(s)
		default:
			marks = t.styleOf(s)
		}
	}
	switch {
	case line != "" && marks != "":
		return marks + ", " + line + ", sharp plot"
	case strings.Contains(marks, "ring"):
		return marks + ", mark size=3.5bp"
	case line != "" || marks != "":
		return line + marks
	}
	return band + ", area legend"
}

// texSigns has the characters that TeX would not print as they are. Any other is left in UTF-8.
var texSigns = func() *strings.Replacer {
	pairs := []string{
		`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`, "^", `\textasciicircum{}`, "~", `\textasciitilde{}`,
		"<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`, `"`, `\texttt{\char34}`, "`", `\textasciigrave{}`, "[", "{[}", "]", "{]}", "--", "-{}-{}", "''", "'{}'{}",
		"−", "$-$", "′", "$'$", "ς", `$\varsigma$`, "ο", "$o$", "″", "$''$",
		"Α", "A", "Β", "B", "Ε", "E", "Ζ", "Z", "Η", "H", "Ι", "I", "Κ", "K", "Μ", "M", "Ν", "N", "Ο", "O", "Ρ", "P", "Τ", "T", "Χ", "X",
	}
	for sign := range strings.FieldsSeq(`ϕphi ϑvartheta ϱvarrho ℓell ∩cap ↔leftrightarrow ·cdot ×times ±pm µmu →rightarrow ←leftarrow ≤leq ≥geq ≠neq ≈approx ∞infty √surd ∑sum ∂partial ∏prod ∫int ≡equiv ∆Delta
		αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega
		ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega`) {
		letters := []rune(sign)
		pairs = append(pairs, string(letters[0]), `$\`+string(letters[1:])+"$")
	}
	return strings.NewReplacer(pairs...)
}()

// barred matches a letter or a command of math mode with a bar over it, as a mean has.
var barred = regexp.MustCompile(`(?:\$(\\\w+)\$|([A-Za-z]))[\x{304}\x{305}]`)

// texText returns text that TeX prints as it is, and never runs.
func texText(text string) string {
	text = barred.ReplaceAllString(texSigns.Replace(strings.Join(strings.Fields(text), " ")), `$$\bar{${1}${2}}$$`)
	return strings.ReplaceAll(text, "$$", "${}$")
}

// NoteOnTeX returns a sentence if a TeX file has letters that pdflatex does not know by default, or else "".
func NoteOnTeX(file []byte) string {
	const lastKnown = 'ž' // of Latin Extended-A
	for _, r := range string(file) {
		if r > lastKnown {
			return fmt.Sprintf("The figure has %c (%[1]U) as UTF-8, so your LaTeX preamble must provide for it.", r)
		}
	}
	return ""
}
