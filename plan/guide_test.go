package plan

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/internal/files/planbook"
)

func TestTheGuideExplainsEveryColumnThatIsRead(t *testing.T) {
	assert.Len(t, planbook.Tables(), len(layouts()))
	for _, l := range layouts() {
		var explained []string
		for _, column := range planbook.TableNamed(l.name).Columns {
			explained = append(explained, column.Name)
		}
		if l.name == "patterns" { // these are read among the stations' columns
			l.schema.Optional = append(l.schema.Optional, "name", "first_number")
		}
		if l.name == "works" {
			explained = append(explained, "train", "delay_s") // a file of disruptions has these, and works leaves them empty
		}
		assert.ElementsMatch(t, slices.Concat(l.schema.Required, l.schema.Optional), explained, l.name)
	}
}
