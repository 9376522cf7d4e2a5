package server

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/railtime/railtime/cmd/railtime/internal/spoken"
	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/drawing"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/timetable/compare"
)

const mostUploadBytes = table.MaxFileBytes

func (s *Server) routes() http.Handler {
	d := s.workspace
	routes := http.NewServeMux()
	s.addPage(routes)
	routes.Handle("GET /status", answer(s, func(*http.Request) (workspace.Status, error) { return d.Status(), nil }))
	routes.Handle("GET /view", answer(s, func(r *http.Request) (*workspace.View, error) {
		return d.View(s.say(r)), nil
	}))
	routes.Handle("GET /grid/{table}", answer(s, func(r *http.Request) (*workspace.Grid, error) {
		return d.Grid(r.PathValue("table"), s.say(r))
	}))
	routes.Handle("GET /graph", answer(s, func(r *http.Request) (*drawing.PageData, error) {
		return d.Graph(s.say(r))
	}))
	routes.Handle("GET /figures", answer(s, func(r *http.Request) ([]compare.Row, error) {
		return d.Figures(r.Context(), s.say(r))
	}))
	routes.Handle("GET /map", answer(s, func(r *http.Request) (*drawing.PageData, error) { return d.Map(s.say(r)) }))
	routes.Handle("GET /inferred", answer(s, func(r *http.Request) (*workspace.Inferred, error) {
		return d.Inferred(s.say(r))
	}))
	routes.Handle("GET /calendar", answer(s, func(r *http.Request) (*workspace.Calendar, error) {
		return d.Calendar(s.say(r))
	}))
	routes.Handle("GET /shift", answer(s, func(r *http.Request) (*workspace.ShiftView, error) {
		return d.Shift(s.say(r))
	}))
	for name, handler := range map[string]http.Handler{
		"example": act(s, workspace.Session.OpenExample), "upload": answer(s, s.upload),
		"download": http.HandlerFunc(s.download),
		"undo":     command(s, workspace.Session.Undo), "redo": command(s, workspace.Session.Redo),
		"save": command(s, workspace.Session.Save), "reload": command(s, workspace.Session.Reload),
		"cells": act(s, workspace.Session.SetCells), "insert-row": act(s, workspace.Session.InsertRow),
		"delete-row": act(s, workspace.Session.DeleteRows), "add-table": act(s, workspace.Session.AddTable),
		"generate": act(s, workspace.Session.Generate), "remedy": act(s, workspace.Session.Remedy),
		"stop":    command(s, func(workspace.Session) error { d.Stop(); return nil }),
		"preview": ask(s, workspace.Session.Preview), "move": act(s, workspace.Session.Move),
		"track": act(s, workspace.Session.SetTrack),
		"add":   act(s, workspace.Session.Add), "delete": act(s, workspace.Session.Delete),
		"pin":      act(s, workspace.Session.Pin),
		"dispatch": act(s, workspace.Session.Dispatch), "choose": act(s, workspace.Session.Choose),
		"accept": command(s, workspace.Session.Accept), "dismiss": command(s, workspace.Session.Dismiss),
		"check": ask(s, workspace.Session.Check),

		"generate-afresh": act(s, workspace.Session.GenerateAfresh),
		"make-room":       command(s, workspace.Session.MakeRoom),
		"accept-changes":  command(s, workspace.Session.AcceptChanges),
		"keep-variant":    act(s, workspace.Session.KeepVariant),
		"drop-variant":    act(s, workspace.Session.DropVariant),
		"open-variant":    act(s, workspace.Session.OpenVariant),
		"compare-with":    act(s, workspace.Session.CompareWith),
		"find-help":       ask(s, workspace.Session.FindHelp),
		"panel":           ask(s, workspace.Session.Panel),
		"clock":           act(s, workspace.Session.SetClock),
		"tick-off":        act(s, workspace.Session.TickOff),
		"dispatch-file":   answer(s, s.dispatchFile),
		"blank":           act(s, workspace.Session.StartBlank),
		"ready-type":      act(s, workspace.Session.AddReadyType),
		"open-date":       act(s, workspace.Session.OpenDate),
		"add-works":       act(s, workspace.Session.AddWorks),
		"apply-help":      act(s, workspace.Session.ApplyHelp),
	} {
		routes.Handle("POST /"+name, handler)
	}
	return routes
}

func (s *Server) session(r *http.Request) workspace.Session {
	seen, _ := strconv.Atoi(r.URL.Query().Get("seen")) // none is the first version
	return s.workspace.At(seen, s.say(r))
}

func (s *Server) refuse(w http.ResponseWriter, r *http.Request, err error) {
	say := s.say(r)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		http.Error(w, say.F("that is past the limit of %d MB; check that it is the right file",
			mostUploadBytes>>20), http.StatusRequestEntityTooLarge)
		return
	}
	http.Error(w, spoken.Error(err, say), http.StatusBadRequest)
}

// answer sends a result as JSON, and an error as text.
func answer[Result any](s *Server, find func(*http.Request) (Result, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		result, err := find(r)
		if err != nil {
			s.refuse(w, r, err)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(result) // it fails only if the page has gone
	})
}

// ask calls a method with the request's JSON.
func ask[Given, Result any](s *Server, method func(workspace.Session, Given) (Result, error)) http.Handler {
	return answer(s, func(r *http.Request) (none Result, _ error) {
		var given Given
		if err := json.NewDecoder(r.Body).Decode(&given); err != nil {
			return none, err
		}
		return method(s.session(r), given)
	})
}

// act is ask for a method that has no result.
func act[Given any](s *Server, method func(workspace.Session, Given) error) http.Handler {
	return ask(s, func(t workspace.Session, given Given) (bool, error) { return true, method(t, given) })
}

// command is act for a method that takes nothing.
func command(s *Server, method func(workspace.Session) error) http.Handler {
	return answer(s, func(r *http.Request) (bool, error) { return true, method(s.session(r)) })
}

// upload keeps the files in memory. Their names never reach a disk.
func (s *Server) upload(r *http.Request) (bool, error) {
	const mostFiles = 100
	parts, err := r.MultipartReader()
	if err != nil {
		return false, err
	}
	files := map[string][]byte{}
	for range mostFiles + 1 {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) {
			return true, s.session(r).Upload(files, r.URL.Query().Get("date"))
		}
		if err == nil {
			files[path.Base(strings.ReplaceAll(part.FileName(), `\`, "/"))], err = io.ReadAll(part)
		}
		if err != nil {
			return false, err
		}
	}
	return false, fmt.Errorf("that is more than %d files; choose only the plan's tables", mostFiles)
}

func (s *Server) dispatchFile(r *http.Request) (bool, error) {
	parts, err := r.MultipartReader()
	if err != nil {
		return false, err
	}
	part, err := parts.NextPart()
	if err != nil {
		return false, err
	}
	content, err := io.ReadAll(part)
	if err != nil {
		return false, err
	}
	return true, s.session(r).DispatchFile(part.FileName(), content)
}

func (s *Server) download(w http.ResponseWriter, r *http.Request) {
	var order workspace.Order
	var content []byte
	err := json.NewDecoder(r.Body).Decode(&order)
	if err == nil {
		content, err = s.workspace.Download(order, s.say(r))
	}
	if err != nil {
		s.refuse(w, r, err)
		return
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	_, _ = w.Write(content) // it fails only if the page has gone
}

// say is the language that the address asks for, or else the command, or else the browser.
func (s *Server) say(r *http.Request) words.Printer {
	preferred, _, _ := strings.Cut(r.Header.Get("Accept-Language"), ",")
	for _, name := range []string{r.URL.Query().Get("lang"), s.language.String(), preferred} {
		if tag, err := words.Parse(name); err == nil {
			return words.In(tag)
		}
	}
	return words.Printer{}
}
