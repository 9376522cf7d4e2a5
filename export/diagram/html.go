package diagram

import (
	"cmp"
	"embed"
	"html/template"
	"io"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/timetable"
)

//go:embed page
var pageFiles embed.FS

// WriteHTML writes the train graph as one page that works offline: zoom, pan, filters, each train's
// calls, station track occupancy, a map to choose the line from, and a strip that plays the replay.
func WriteHTML(w io.Writer, t *timetable.Timetable, options Options) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	s, err := newScene(t, Options{Line: options.Line})
	if err != nil {
		return err
	}
	data := s.pageData()
	if each := options.Direction.Each(); len(each) == 1 {
		data.Direction = each[0]
	}
	if data.Strip, err = newStrip(t, newStripAxis(s.rail, s.axis), options.Replay); err != nil {
		return err
	}
	page, err := template.ParseFS(pageFiles, "page/page.html")
	if err != nil {
		return err
	}
	script, scriptErr := joinPageFiles("model.js", "network.js", "graph.js", "tracks.js", "strip.js", "controls.js")
	style, styleErr := joinPageFiles("page.css")
	if err := cmp.Or(scriptErr, styleErr); err != nil {
		return err
	}
	return page.Execute(w, struct {
		Title  string
		Data   pageData
		Script template.JS
		Style  template.CSS
	}{s.rail.Name(), data, template.JS(script), template.CSS(style)})
}

func joinPageFiles(names ...string) (text []byte, err error) {
	for _, name := range names {
		source, err := pageFiles.ReadFile("page/" + name)
		if err != nil {
			return nil, err
		}
		text = append(text, source...)
	}
	return text, nil
}
