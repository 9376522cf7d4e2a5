package diagram

import (
	"cmp"
	"io"

	"github.com/railtime/railtime/internal/drawing/schematic"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// WriteLayout draws a plan's own track layout as an SVG schematic. Of the options it uses only the language.
func WriteLayout(w io.Writer, p *plan.Plan, options Options) error {
	rail, err := railway.Survey(p)
	if err := cmp.Or(err, guard.Writer(w)); err != nil {
		return err
	}
	if _, err := interlocking.OwnOf(rail); err != nil {
		return err
	}
	return schematic.Write(w, rail, words.In(options.Language).T("Track layout"))
}
