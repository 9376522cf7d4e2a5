package server

import (
	"embed"
	"html/template"
	"io"
	"net/http"

	"github.com/railtime/railtime/internal/drawing"
)

//go:embed page
var pageFiles embed.FS

func joined(text string, names ...string) string {
	for _, name := range names {
		source, _ := pageFiles.ReadFile("page/" + name) // it is embedded
		text += string(source)
	}
	return text
}

// addPage serves the script and the style as files, since the security policy allows none within the page.
func (s *Server) addPage(routes *http.ServeMux) {
	viewer := drawing.NewViewer()

	serve := func(name, kind, text string) {
		routes.HandleFunc("GET /"+name, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", kind+"; charset=utf-8")
			_, _ = io.WriteString(w, text) // it fails only if the page has gone
		})
	}
	serve("workbench.js", "text/javascript", viewer.Script)
	translated := viewer.Script
	modules, _ := pageFiles.ReadDir("page/modules") // it is embedded
	for _, module := range modules {
		source := joined("", "modules/"+module.Name())
		serve("modules/"+module.Name(), "text/javascript", source)
		translated += source
	}
	serve("workbench.css", "text/css", joined(viewer.Style, "workbench.css", "panel.css", "desk.css", "calendar.css"))
	routes.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		say := s.say(r)
		page := template.Must(
			template.New("page").Funcs(template.FuncMap{"t": say.T}).Parse(joined(viewer.Markup, "workbench.html")))
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = page.Execute(w, struct { // likewise
			Language string
			Words    map[string]string
		}{say.Tag().String(), say.Within(translated)})
	})
}
