// Package server serves a workspace to a browser on the same machine. It only carries requests to the workspace, and
// answers back.
package server

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
)

const securityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// A Server is listening, and answers once Serve is called.
type Server struct {
	workspace *workspace.Workspace
	listener  net.Listener
	token     string
	language  language.Tag
}

// Listen takes a port of the loopback address, or any free one for 0. The page speaks a language, or with none the
// browser's.
func Listen(ctx context.Context, d *workspace.Workspace, port int, tag language.Tag) (*Server, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return nil, fmt.Errorf("%w; give another --port, or none", err)
	}
	return &Server{d, listener, rand.Text(), tag}, nil
}

// URL is the page's address. Whoever has it can use the workspace.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() + "/" + s.token + "/" }

// Serve answers until ctx ends, and then lets a Save that is under way finish.
func (s *Server) Serve(ctx context.Context) error {
	const patience = 10 * time.Second
	server := &http.Server{Handler: s.guard(http.StripPrefix("/"+s.token, s.routes())), ReadHeaderTimeout: patience}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(s.listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	s.workspace.Status() // which waits for the workspace
	if err := server.Close(); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}

// guard refuses other web pages by their Origin, names that have been pointed at this machine by their Host,
// and other programs by the token.
func (s *Server) guard(next http.Handler) http.Handler {
	_, port, _ := net.SplitHostPort(s.listener.Addr().String())
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for header, value := range map[string]string{
			"Content-Security-Policy": securityPolicy, "X-Content-Type-Options": "nosniff",
			"Referrer-Policy": "same-origin",
			"Cache-Control":   "no-store", "Cross-Origin-Resource-Policy": "same-origin",
			"Cross-Origin-Opener-Policy": "same-origin",
		} {
			w.Header().Set(header, value)
		}
		token, rest, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		host := r.Host
		origin := r.Header.Get("Origin")
		if !strings.Contains(host, ":") {
			host += ":80"
		}
		switch {
		case host != "127.0.0.1:"+port && host != "localhost:"+port, origin != "" && origin != "http://"+r.Host:
			http.Error(w, "railtime answers only its own page.", http.StatusForbidden)
		case subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) != 1:
			http.Error(w, "Open the whole address that railtime printed when it started.", http.StatusForbidden)
		case rest == "" && !strings.HasSuffix(r.URL.Path, "/"):
			http.Redirect(w, r, r.URL.Path+"/", http.StatusFound)
		default:
			r.Body = http.MaxBytesReader(w, r.Body, mostUploadBytes)
			next.ServeHTTP(w, r)
		}
	})
}
