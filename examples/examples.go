// Package examples holds the example plans, for the init command and for trying the library.
// Its folders that are not plans are small programs, one for each way in which the library is used.
package examples

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"

	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/plan"
)

//go:embed */*.csv
var files embed.FS

// Names lists the example plans.
func Names() []string {
	folders, _ := files.ReadDir(".") // the root of an embedded tree always exists
	var names []string
	for _, folder := range folders {
		names = append(names, folder.Name())
	}
	return names
}

// Plan returns a new copy of an example plan.
func Plan(name string) (*plan.Plan, error) {
	if !slices.Contains(Names(), name) {
		return nil, fmt.Errorf("there is no example %q; %s", name, suggest.Remedy(name, Names()))
	}
	folder, err := fs.Sub(files, name)
	if err != nil {
		return nil, err
	}
	return plan.ReadFS(folder)
}
