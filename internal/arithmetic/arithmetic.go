// Package arithmetic identifies how the running program rounds floats. The samples of the
// rare engine depend on that, and so do the last digits of intervals and exact values.
//
// A fused multiply-add (FMA) rounds once where a product and a sum round twice. The Go
// compiler uses it on arm64, and on amd64 from GOAMD64=v3 on. Below that level, math.Exp
// still uses it if the processor has it.
package arithmetic

import (
	"runtime"
	"runtime/debug"
	"slices"
	"sync"

	"golang.org/x/sys/cpu"
)

// A Kind is a build on a processor. Its JSON form is part of manifest.json.
type Kind struct {
	GoVersion string `json:"go_version,omitempty"`
	GOARCH    string `json:"goarch,omitempty"`
	GOAMD64   string `json:"goamd64,omitempty"`
	// FMA says, on amd64, whether the processor's is in use: "on" or "off".
	FMA string `json:"cpu_fma,omitempty"`
	// Unrecorded stands for the arithmetic of a release which did not record it.
	Unrecorded bool `json:"unrecorded,omitempty"`
}

// Current returns the kind of the running program.
func Current() Kind { return current() }

var current = sync.OnceValue(func() Kind {
	k := Kind{GoVersion: runtime.Version(), GOARCH: runtime.GOARCH}
	if k.GOARCH != "amd64" {
		return k
	}
	k.GOAMD64, k.FMA = "v1", "off"
	if info, ok := debug.ReadBuildInfo(); ok {
		if i := slices.IndexFunc(info.Settings, func(s debug.BuildSetting) bool { return s.Key == "GOAMD64" }); i >= 0 {
			k.GOAMD64 = info.Settings[i].Value
		}
	}
	if k.CompilerFuses() || cpu.X86.HasAVX && cpu.X86.HasFMA {
		k.FMA = "on"
	}
	return k
})

// CompilerFuses reports a build whose own code has fused multiply-adds.
func (k Kind) CompilerFuses() bool { return k.GOARCH != "amd64" || k.GOAMD64 >= "v3" }

// IsUsual reports the default build for amd64, on a processor with FMA. The manual's examples are from that.
func (k Kind) IsUsual() bool { return k.FMA == "on" && !k.CompilerFuses() }

// Union returns a list with the kinds of arithmetic added that it lacks.
func Union(kinds []Kind, more ...Kind) []Kind {
	for _, k := range more {
		if !slices.Contains(kinds, k) {
			kinds = append(kinds, k)
		}
	}
	return kinds
}
