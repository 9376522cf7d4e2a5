package gtfs

import (
	"io"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/drawing/atlas"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
)

// WriteMap draws the inferred railway as SVG, in English or Thai. It shows each section's tracks and headway, and
// marks and lists the doubts.
func (i *Imported) WriteMap(w io.Writer, tag language.Tag) error {
	if i == nil {
		return railway.InputError("there is no feed to draw; read one first")
	}
	if err := guard.Writer(w); err != nil {
		return err
	}
	resolved, err := bridge.Resolve(i.Timetable)
	if err != nil {
		return err
	}
	var marks []atlas.Mark
	for _, doubt := range i.Doubts {
		marks = append(marks, atlas.Mark(doubt))
	}
	return atlas.Draw(w, resolved.Railway, marks, words.In(tag))
}
