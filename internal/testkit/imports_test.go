package testkit_test

import (
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
)

var aboveTheLibrary = []string{"testkit", "chromium", "drawing", "labelled", "editing", "desk", "workbench"}

func TestImportsRunOneWay(t *testing.T) {
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./internal/...")
	list.Dir = testkit.Path()
	printed, err := list.Output()
	require.NoError(t, err)
	for line := range strings.Lines(string(printed)) {
		name, imports, _ := strings.Cut(line, " ")
		if strings.Contains(name, "/solver/") {
			assert.NotRegexp(t, `railtime/(plan|headway|internal/railway)`, imports, name)
		}
		if !slices.Contains(aboveTheLibrary, path.Base(name)) {
			assert.NotRegexp(t, `railtime/(timetable|export)`, imports, name)
		}
	}
}
