package vector_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// When avo runs out of the 16 registers of AVX2, it goes on with those of AVX-512. Only a processor
// without AVX-512 would then fail.
func TestAVX2UsesOnlyItsOwnRegisters(t *testing.T) {
	assembly, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Skip("the test runs away from its source:", err)
	}
	foreign := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	for _, function := range strings.Split(string(assembly), "TEXT ·")[1:] {
		if name, _, _ := strings.Cut(function, "("); strings.HasSuffix(name, "AVX2") && foreign.MatchString(function) {
			t.Errorf("%s uses %s", name, foreign.FindString(function))
		}
	}
}
