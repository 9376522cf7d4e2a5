package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/internal/testkit"
)

// TestScripts runs the sessions in testdata. In them, "exits N ARGS" runs railtime and expects that exit code,
// and "enter NAME" moves into a copy of that folder of faults.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Condition: func(name string) (bool, error) {
			if name != "thorough" {
				return false, fmt.Errorf("there is no condition %q", name)
			}
			return testkit.IsThorough(), nil
		},
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", testkit.Path("examples"))
			env.Setenv("TESTDATA", testkit.Path("testdata"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"enter": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(os.CopyFS(filepath.Join(ts.Getenv("WORK"), args[0]), os.DirFS(testkit.Path("testdata/faults", args[0]))))
				ts.Check(ts.Chdir(filepath.Join(ts.Getenv("WORK"), args[0])))
			},
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				code := "0"
				if err := ts.Exec("railtime", args[1:]...); err != nil {
					code = err.Error()[len("exit status "):]
				}
				if code != args[0] {
					ts.Fatalf("exit %s, want %s", code, args[0])
				}
			},
		},
	})
}

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"railtime": main}) }

func TestAnInterruptedRunWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	path := filepath.Join(t.TempDir(), "day.csv")
	var printed bytes.Buffer
	code := run(ctx, []string{"generate", testkit.Path("examples/southern"), "-o", path}, &printed, &printed)
	assert.Equal(t, exitInterrupted, code, printed.String())
	assert.NoFileExists(t, path)
}

func TestAnInterruptEndsAPhaseThatTakesNoContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	i, release, mayWrite := &interruption{ctx: ctx}, make(chan struct{}), make(chan bool)
	assert.ErrorIs(t, i.await(func() error {
		cancel()
		<-release
		mayWrite <- i.pastReturn()
		return nil
	}), context.Canceled)
	close(release)
	assert.False(t, <-mayWrite)
}

func TestADoubleClickWaitsAfterAnError(t *testing.T) {
	var printed bytes.Buffer
	assert.Equal(t, exitBadInput, runClicked(t.Context(), []string{"--no such plan"}, strings.NewReader("\n"), &printed, &printed))
	assert.Regexp(t, "cannot open the plan.*\nPress Enter", printed.String())
}
