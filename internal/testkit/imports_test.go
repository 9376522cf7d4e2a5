package testkit_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
)

// layers lists the packages from the lowest to the highest, by the start of their paths. A package may import
// only those of its own layer and of the layers before it. docs/reference/architecture.md draws them.
var layers = [][]string{
	{"internal/text", "internal/guard", "internal/hardware", "internal/solver"},
	{"internal/files/table", "internal/files/atomicfile", "internal/files/planfiles", "internal/railway/topology"},
	{"plan", "headway/motion", "internal/files"},
	{"internal/railway", "internal/dates"},
	{"headway", "internal/trains"},
	{"internal/check"},
	{"internal/planning", "internal/dispatching"},
	{"timetable", "layout", "internal/bridge"},
	{"internal/driving", "timetable/drive"},
	{"export", "internal/drawing"},
	{"cmd", "examples", "internal/testkit"},
}

// layerOf goes by the longest start that fits, and returns -1 if none does.
func layerOf(path string) int {
	found := -1
	longest := 0
	for layer, starts := range layers {
		for _, start := range starts {
			if strings.HasPrefix(path+"/", start+"/") && len(start) > longest {
				found = layer
				longest = len(start)
			}
		}
	}
	return found
}

func TestImportsRunOneWay(t *testing.T) {
	const module = "github.com/railtime/railtime/"
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	list.Dir = testkit.Path()
	printed, err := list.Output()
	require.NoError(t, err)
	for line := range strings.Lines(string(printed)) {
		paths := strings.Fields(line)
		name := strings.TrimPrefix(paths[0], module)
		require.GreaterOrEqual(t, layerOf(name), 0, "%s is in no layer", name)
		for _, path := range paths[1:] {
			imported, isOurs := strings.CutPrefix(path, module)
			if !isOurs {
				continue
			}
			assert.LessOrEqual(t, layerOf(imported), layerOf(name), "%s imports %s", name, imported)
			if strings.HasPrefix(name, "internal/solver/") {
				assert.Contains(t, imported, "internal/solver/", "%s knows more than the solver", name)
			}
			if name == "internal/check" {
				assert.NotContains(t, imported, "internal/solver/", "the checker is written apart from the solver")
			}
		}
	}
}
