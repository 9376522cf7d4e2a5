// Package testkit holds what the tests of several packages share. Only tests import it.
package testkit

import (
	"context"
	"encoding/csv"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// Path returns a path within the repository.
func Path(parts ...string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(here), "..", ".."}, parts...)...)
}

// Plan loads a plan from within the repository.
func Plan(t require.TestingT, path string) *plan.Plan {
	p, err := plan.Load(Path(path))
	require.NoError(t, err)
	return p
}

// Published loads a timetable of the southern line from within the repository.
func Published(t require.TestingT, path string) *timetable.Timetable {
	published, err := timetable.Load(Plan(t, "examples/southern"), Path(path))
	require.NoError(t, err)
	return published
}

// Read reads a timetable from text.
func Read(t require.TestingT, p *plan.Plan, csv string) *timetable.Timetable {
	read, err := timetable.Read(p, strings.NewReader(csv))
	require.NoError(t, err)
	return read
}

// CSV reads a file of known answers, header first.
func CSV(t require.TestingT, path string) [][]string {
	file, err := os.Open(path)
	require.NoError(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	return rows
}

// Generate makes a timetable with the default options.
func Generate(t require.TestingT, p *plan.Plan) *timetable.Timetable {
	made, err := timetable.Generate(context.Background(), p, timetable.Options{})
	require.NoError(t, err)
	return made.Timetable
}

// Sketch makes a timetable with one round of search, which is quick and still repeatable.
func Sketch(t require.TestingT, p *plan.Plan) *timetable.Generated {
	made, err := sketch(p)
	require.NoError(t, err)
	return made
}

func sketch(p *plan.Plan) (*timetable.Generated, error) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	options := timetable.Options{Progress: func(timetable.Progress) { stop() }}
	made, err := timetable.Generate(ctx, p, options)
	if errors.Is(err, context.Canceled) { // the later days of a week had no time left
		made, err = timetable.Generate(context.Background(), p, timetable.Options{})
	}
	return OrNoTrain(p)(made, err)
}

// OrNoTrain turns the error for a plan that keeps no train into an empty timetable, as random plans often have.
func OrNoTrain(p *plan.Plan) func(*timetable.Generated, error) (*timetable.Generated, error) {
	return func(made *timetable.Generated, err error) (*timetable.Generated, error) {
		cut, keepsNone := errors.AsType[*timetable.CutError](err)
		if !keepsNone {
			return made, err
		}
		made = &timetable.Generated{Timetable: &timetable.Timetable{Plan: p, Cuts: cut.Cuts}, Cuts: cut.Cuts}
		for _, request := range cut.Cuts {
			made.Asked += request.Asked
		}
		return made, nil
	}
}

// Conflicts checks a timetable that must at least fit its plan.
func Conflicts(t require.TestingT, table *timetable.Timetable) []timetable.Conflict {
	conflicts, err := timetable.Check(table)
	require.NoError(t, err)
	return conflicts
}

// Missing skips a test that lacks an outside program, except under CI=true, where it fails.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatalf("%s is missing; .ci/run should install it", what)
	}
	tb.Skipf("%s is missing; install it to run this test", what)
}

// Program finds an outside program.
func Program(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, name)
	}
	return path
}

// Data returns a path within the folder of other people's data, or skips the test.
func Data(tb testing.TB, parts ...string) string {
	tb.Helper()
	folder := os.Getenv("RAILTIME_DATA")
	if folder == "" {
		tb.Skip("RAILTIME_DATA is not set; docs/reference/performance.md says what it holds")
	}
	return filepath.Join(append([]string{folder}, parts...)...)
}

// ML runs Standard ML in Poly/ML, and returns what it prints and whether it ran without error.
func ML(tb testing.TB, source string) (string, error) {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "test.sml")
	require.NoError(tb, os.WriteFile(path, []byte(source), 0o600))
	printed, err := exec.CommandContext(tb.Context(), Program(tb, "poly"), "--script", path).CombinedOutput()
	return string(printed), err
}

// Witness loads the known timetable of a case in testdata/network.
func Witness(tb testing.TB, name string) *timetable.Timetable {
	tb.Helper()
	table, err := timetable.Load(Plan(tb, "testdata/network/"+name), Path("testdata/network/"+name+"/witness.csv"))
	require.NoError(tb, err)
	return table
}

// Office has LibreOffice save files in a format, and returns the folder that holds them.
func Office(tb testing.TB, format string, paths ...string) (folder string) {
	tb.Helper()
	folder = tb.TempDir()
	args := []string{"-env:UserInstallation=file://" + filepath.ToSlash(folder) + "/profile", "--headless", "--convert-to", format, "--outdir", folder}
	printed, err := exec.CommandContext(tb.Context(), Program(tb, "soffice"), append(args, paths...)...).CombinedOutput()
	require.NoError(tb, err, string(printed))
	return folder
}
