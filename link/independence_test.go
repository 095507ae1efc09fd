package link

import (
	"os/exec"
	"strings"
	"testing"
)

// Agreement between the simulator and the exact values means something only
// while this package is all that they share.
func TestSimAndAnalyticShareOnlyLink(t *testing.T) {
	const module = "github.com/shortq/shortq/"
	for _, tree := range []string{"sim", "analytic"} {
		output, err := exec.CommandContext(t.Context(), "go", "list", "-deps", module+tree+"/...").Output()
		if err != nil || !strings.Contains(string(output), module+"link") {
			t.Fatalf("go list: %v\n%s", err, output)
		}
		for path := range strings.FieldsSeq(string(output)) {
			if name, ours := strings.CutPrefix(path, module); ours && name != "link" && !strings.HasPrefix(name, tree) {
				t.Errorf("%s depends on %s", tree, name)
			}
		}
	}
}
