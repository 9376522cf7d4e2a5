package server_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/server"
	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/timetable"
)

func serve(tb testing.TB, paths workspace.Paths) string {
	tb.Helper()
	ctx, stop := context.WithCancel(context.WithoutCancel(tb.Context())) // it outlives the browser
	d, err := workspace.Open(ctx, paths)
	require.NoError(tb, err)
	listening, err := server.Listen(ctx, d, 0, language.Und)
	require.NoError(tb, err)
	ended := make(chan error)
	go func() { ended <- listening.Serve(ctx) }()
	tb.Cleanup(func() {
		stop()
		assert.NoError(tb, errors.Join(<-ended, d.Close()))
	})
	return listening.URL()
}

func saved(tb testing.TB, table *timetable.Timetable) workspace.Paths {
	tb.Helper()
	folder := tb.TempDir()
	paths := workspace.Paths{Plan: filepath.Join(folder, "plan.xlsx"), Timetable: filepath.Join(folder, "day.csv")}
	require.NoError(tb, table.Plan.Save(paths.Plan))
	require.NoError(tb, export.WriteFile(paths.Timetable, table))
	return paths
}

func crossing(t *testing.T) workspace.Paths {
	t.Helper()
	return saved(t, testkit.Crossing(t))
}

type reply struct {
	status int
	header http.Header
	text   string
}

// send goes only to the server that the test started, whatever the headers claim.
func send(t *testing.T, address string, body io.Reader, headers ...string) reply {
	t.Helper()
	method := http.MethodGet
	if body != nil {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(t.Context(), method, address, body)
	require.NoError(t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return reply{response.StatusCode, response.Header, string(text)}
}

func TestOnlyItsOwnPageGetsIn(t *testing.T) {
	address := serve(t, crossing(t))
	own, err := url.Parse(address)
	require.NoError(t, err)
	other, err := url.Parse(serve(t, workspace.Paths{}))
	require.NoError(t, err)
	assert.Equal(t, "127.0.0.1", own.Hostname())
	assert.Regexp(t, `^/\w{26}/$`, own.Path)

	root := "http://" + own.Host
	for name, attempt := range map[string][]string{
		"no token":        {root + "/"},
		"half a token":    {root + own.Path[:13] + "/"},
		"another's token": {root + other.Path},
		"another host":    {address, "Host", "railtime.invalid:" + own.Port()},
		"another port":    {address, "Host", other.Host},
		"another page":    {address, "Origin", "http://" + other.Host},
		"a sandbox":       {address, "Origin", "null"},
	} {
		for _, path := range []string{"", "view", "workbench.js"} {
			assert.Equal(t, http.StatusForbidden, send(t, attempt[0]+path, nil, attempt[1:]...).status, name)
		}
		assert.Equal(t, http.StatusForbidden, send(t, attempt[0]+"delete", strings.NewReader("0"), attempt[1:]...).status, name)
	}
	assert.Contains(t, send(t, address+"status", nil).text, `"version":0`)
	assert.Equal(t, http.StatusOK, send(t, strings.TrimSuffix(address, "/"), nil, "Host", "localhost:"+own.Port()).status)
	assert.Equal(t, http.StatusMethodNotAllowed, send(t, address+"save", nil).status)
	assert.Equal(t, http.StatusOK, send(t, address+"delete", strings.NewReader("0"), "Origin", root).status)
}

func TestThePolicyAllowsOnlyItsOwnScript(t *testing.T) {
	page := send(t, serve(t, workspace.Paths{}), nil, "Accept-Language", "th-TH,en")
	policy := page.header.Get("Content-Security-Policy")
	assert.Subset(t, strings.Split(policy, "; "), []string{"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"})
	assert.NotContains(t, policy, "unsafe")
	assert.Contains(t, page.text, `<html lang="th">`)
}

func upload(t *testing.T, address, name string, content []byte) reply {
	t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	file, err := form.CreateFormFile("file", name)
	require.NoError(t, err)
	_, err = file.Write(content)
	require.NoError(t, errors.Join(err, form.Close()))
	return send(t, address+"upload", &body, "Content-Type", form.FormDataContentType())
}

func TestUploadsAreLimited(t *testing.T) {
	refusal := upload(t, serve(t, workspace.Paths{}), "plan.xlsx", make([]byte, 64<<20))
	assert.Equal(t, http.StatusRequestEntityTooLarge, refusal.status)
	assert.Contains(t, refusal.text, "64 MB")
}

func TestOnlyTheGivenFilesAreTouched(t *testing.T) {
	paths := crossing(t)
	folder, address := filepath.Dir(paths.Plan), serve(t, paths)
	t.Chdir(folder)
	require.NoError(t, os.WriteFile("private.csv", []byte("private words"), 0o600))
	workbook, err := os.ReadFile(paths.Plan)
	require.NoError(t, err)
	for _, refusal := range []reply{
		send(t, address+"private.csv", nil), send(t, address+"grid/private.csv", nil), send(t, address+"download", strings.NewReader(`{"file": "private.csv"}`)),
		send(t, address+"add-table", strings.NewReader(`"../other"`)), upload(t, address, "../other.xlsx", workbook), send(t, address+"example", strings.NewReader(`"metro"`)),
	} {
		assert.GreaterOrEqual(t, refusal.status, http.StatusBadRequest)
		assert.NotContains(t, refusal.text, "private words")
	}
	assert.Equal(t, http.StatusOK, send(t, address+"save", strings.NewReader("")).status)
	names, err := filepath.Glob("*")
	require.NoError(t, err)
	assert.Equal(t, []string{"day.csv", "plan.xlsx", "private.csv"}, names)
}

func TestNoRequestBreaksTheServer(t *testing.T) {
	for _, address := range []string{serve(t, workspace.Paths{}), serve(t, crossing(t))} {
		for path := range strings.FieldsSeq("example upload download undo redo save reload cells insert-row delete-row add-table remedy stop preview move track add delete pin dispatch choose accept dismiss check") {
			for _, body := range []string{"", "null", "-1", "99", `""`, "{}", `{"table": "stations", "row": 9e9}`, `{"table": "stations", "row": 50, "column": 9223372036854775807, "cells": [["x"]]}`, `{"event": -1, "call": -1}`, `{"event": 3, "by_s": -999999}`, `{"disruptions": [null]}`} {
				var status workspace.Status
				require.NoError(t, json.Unmarshal([]byte(send(t, address+"status", nil).text), &status))
				assert.Contains(t, []int{http.StatusOK, http.StatusBadRequest}, send(t, fmt.Sprint(address, path, "?seen=", status.Version), strings.NewReader(body)).status)
			}
		}
	}
}
