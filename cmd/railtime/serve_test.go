package main

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWorkSurvivesAKilledServer(t *testing.T) {
	home := t.TempDir()
	start := func() (*exec.Cmd, string) {
		server := exec.CommandContext(t.Context(), "railtime", "serve", "--no-open", "--json") // TestMain puts it on the path
		server.Env = append(os.Environ(), "HOME="+home, "XDG_CACHE_HOME="+home, "LocalAppData="+home)
		printed, err := server.StdoutPipe()
		require.NoError(t, errors.Join(err, server.Start()))
		var report struct{ URL string }
		require.NoError(t, json.NewDecoder(printed).Decode(&report))
		return server, report.URL
	}
	text := func(response *http.Response, err error) string {
		require.NoError(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		return string(body)
	}
	server, url := start()
	text(http.Post(url+"example", "application/json", strings.NewReader(`"southern"`)))
	text(http.Post(url+"cells?seen=1", "application/json", strings.NewReader(`{"table": "stations", "row": 1, "column": 1, "cells": [["สถานีใหม่"]]}`)))
	require.NoError(t, server.Process.Kill())
	require.Error(t, server.Wait())

	server, again := start()
	assert.NotEqual(t, url, again)
	assert.Contains(t, text(http.Get(again+"grid/stations")), "สถานีใหม่")
	if server.Process.Signal(os.Interrupt) == nil { // Windows cannot send one
		assert.NoError(t, server.Wait())
	}
}
