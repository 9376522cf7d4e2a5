package drawing

import (
	"cmp"
	"embed"
	"html/template"
	"io"
	"strings"

	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/timetable"
)

//go:embed page
var pageFiles embed.FS

// A Viewer is the parts of the page that show a timetable, for any page that wants one. Its script has showData to take
// a [PageData].
type Viewer struct {
	// Markup defines the template "viewer", which translates by a function t.
	Markup, Script, Style string
}

// NewViewer returns the embedded parts.
func NewViewer() Viewer {
	join := func(names ...string) (text string) {
		for _, name := range names {
			source, _ := pageFiles.ReadFile("page/" + name) // it is embedded
			text += string(source)
		}
		return text
	}
	// A page that is one file cannot import, so the modules become part of its one script.
	modules := "'use strict';\n" + strings.ReplaceAll(join("modules/comparison.js", "modules/distance.js"),
		"\nexport ", "\n")
	return Viewer{
		join("viewer.html"),
		modules + join("model.js", "network.js", "graph.js", "labels.js", "tracks.js", "strip.js", "lists.js",
			"controls.js"),
		join("page.css"),
	}
}

// WriteHTML writes the train graph as one page that works offline.
func WriteHTML(w io.Writer, t *timetable.Timetable, options Options) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	data, err := NewPageData(t, options, true)
	if err != nil {
		return err
	}
	viewer := NewViewer()
	say := words.In(options.Language)
	page, viewerErr := template.New("page.html").Funcs(template.FuncMap{"t": say.T}).Parse(viewer.Markup)
	page, pageErr := page.ParseFS(pageFiles, "page/page.html")
	if err := cmp.Or(viewerErr, pageErr); err != nil {
		return err
	}
	return page.Execute(w, struct {
		Language string
		Words    map[string]string
		Data     *PageData
		Script   template.JS
		Style    template.CSS
	}{say.Tag().String(), say.Within(viewer.Script), data, template.JS(viewer.Script), template.CSS(viewer.Style)})
}
