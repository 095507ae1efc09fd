//go:build tex

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestTeX compiles figures with every kind of mark, and reads their texts back. It needs pdflatex with pgfplots, and pdftotext.
func TestTeX(t *testing.T) {
	const label = `\x{a} 5% & #1 $b_c^^41$ ~ <i>|[j]--k`
	dir := t.TempDir()
	run := func(command string) { expect(t, dir, exec.Command("sh", "-c", command), 0, "") }
	run("shortq run --mode both --arrival-prob 1e-3 --blocklength 100:160:20 --snr-db 5 --info-bits 100 --cu-time 1us --thresholds 500,2000 --target 1e-5 --packets 1e5 --plots none --out a")
	run("shortq run quickstart --engine rare --depth 1e-90 --packets 1e4 --plots none --out deep")
	run("shortq run poor-channel --packets 1e4 --plots none --out b")
	document := "\\documentclass{article}\\usepackage[T1]{fontenc}\\usepackage{lmodern}\\usepackage{pgfplots}\\pgfplotsset{compat=1.16}\\parindent=0pt\\textwidth=7in\\begin{document}\n"
	for i, flags := range []string{
		"a --point 1 --curves all --ratio --tail 'exp(-t/90)' --label '" + label + "' --x-label 'λ ≥ ε, é' --y-label 'Δ̄ D̄ ℓ ϕ Α'",
		"a --x n --thresholds 500,2000 --metric delay,peak_age --width 7in --notes",
		"a --x load --y mean --mean 'n/(1-eps)' --label 'ρ → 0 ← ∞ ± × · ≈' --y-range 150:155 --x-scale log",
		"a --x-scale log --y-scale linear --x-range 1:1e9",
		"deep --x-range 3000: --y-range 1e-300:",
		"b --x source --y mean --notes",
	} {
		name := string(rune('a'+i)) + ".tex"
		run("shortq plot " + flags + " --out " + name)
		document += "\\input{" + name + "}\\par\n"
	}
	if err := os.WriteFile(filepath.Join(dir, "all.tex"), []byte(document+"\\end{document}\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	run("pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape all.tex && ! grep -i 'overfull .hbox\\|missing character\\|pgfplots warning' all.log && pdftotext all.pdf")
	text, err := os.ReadFile(filepath.Join(dir, "all.txt"))
	for _, want := range []string{label, "λ ≥ ε, é", "Offered load", "no hits: upper limit", "target 1e-05"} {
		if err != nil || !strings.Contains(strings.Join(strings.Fields(string(text)), ""), strings.ReplaceAll(want, " ", "")) {
			t.Errorf("the compiled figures lack %q: %v\n%s", want, err, text)
		}
	}
}
