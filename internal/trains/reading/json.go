package reading

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
)

// jsonGrid lays an array of objects out as a table, in which row n is the nth object. The array may be
// the value of "disruptions", as in a report.
func jsonGrid(name string, data []byte, schema table.Schema, problems *table.Problems) (grid *table.Grid, isJSON bool) {
	text, err := table.Decode(data)
	text = strings.TrimSpace(text)
	if err != nil || (!strings.HasPrefix(text, "[") && !strings.HasPrefix(text, "{")) {
		return nil, false
	}
	var report struct {
		Disruptions []map[string]json.RawMessage `json:"disruptions"`
	}
	if text[0] == '[' {
		text = `{"disruptions":` + text + "}"
	}
	if err := json.Unmarshal([]byte(text), &report); err != nil || report.Disruptions == nil {
		problems.Add(table.Problem{
			File:    name,
			Message: `this JSON is not a list of disruptions; write one such as [{"kind": "cancel", "train": "254"}]`,
		})
		return nil, true
	}
	columns := slices.Concat(schema.Required, schema.Optional)
	grid = &table.Grid{File: name, Lines: []table.Line{{Cells: columns}}}
	for n, object := range report.Disruptions {
		line := table.Line{Number: n + 1, Cells: make([]string, len(columns))}
		for _, key := range slices.Sorted(maps.Keys(object)) {
			if at := slices.Index(columns, key); at < 0 {
				problems.Add(table.Problem{
					File:    name,
					Row:     n + 1,
					Column:  key,
					Message: fmt.Sprintf("the key is not known; use %s", strings.Join(columns, ", ")),
				})
			} else if json.Unmarshal(object[key], &line.Cells[at]) != nil {
				line.Cells[at] = string(bytes.TrimSpace(object[key])) // a number
			}
		}
		grid.Lines = append(grid.Lines, line)
	}
	return grid, true
}
