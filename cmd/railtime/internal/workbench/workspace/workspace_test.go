package workspace_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/editing"
	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

var english words.Printer

type bench struct {
	*workspace.Workspace
	t     *testing.T
	paths workspace.Paths
}

func open(t *testing.T, paths workspace.Paths) bench {
	t.Helper()
	d, err := workspace.Open(t.Context(), paths)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, d.Close()) })
	return bench{d, t, paths}
}

func (s bench) restart() bench {
	require.NoError(s.t, s.Close())
	return open(s.t, s.paths)
}

// onFiles saves a timetable with its plan, and opens them.
func onFiles(t *testing.T, table *timetable.Timetable, planName string) bench {
	t.Helper()
	folder := t.TempDir()
	paths := workspace.Paths{
		Plan: filepath.Join(folder, planName), Timetable: filepath.Join(folder, "day.xlsx"),
		Drafts: filepath.Join(folder, "drafts"),
	}
	require.NoError(t, errors.Join(table.Plan.Save(paths.Plan), export.WriteFile(paths.Timetable, table)))
	return open(t, paths)
}

// turn does not look at the files, as a page that has yet to ask would not have.
func (s bench) session() workspace.Session { return s.At(s.View(english).Version, english) }

func (s bench) setKm(km string) {
	require.NoError(s.t, s.session().SetCells(workspace.Block{
		Place: workspace.Place{Table: "stations", Row: 3, Column: 1}, Cells: [][]string{{km}},
	}))
}

func (s bench) km() string {
	grid, err := s.Grid("stations", english)
	require.NoError(s.t, err)
	return grid.Rows[3][1]
}

func (s bench) savedPlan() *plan.Plan {
	p, err := plan.Load(s.paths.Plan)
	require.NoError(s.t, err)
	return p
}

func (s bench) changeOutside(km float64) {
	p := s.savedPlan()
	p.Stations[2].Km = km
	require.NoError(s.t, p.Save(s.paths.Plan))
}

func TestFilesChangeOnlyOnSaveAndNeverOverAStrangersChange(t *testing.T) {
	for _, name := range []string{"plan", "plan.xlsx"} {
		s := onFiles(t, testkit.Crossing(t), name)
		s.setKm("11")
		assert.InDelta(t, 12, s.savedPlan().Stations[2].Km, 0)
		require.NoError(t, s.session().Save())
		assert.InDelta(t, 11, s.savedPlan().Stations[2].Km, 0)
		assert.False(t, s.View(english).Unsaved)
		drafts, _ := os.ReadDir(s.paths.Drafts)
		assert.Empty(t, drafts)

		s.changeOutside(10)
		s.Status()
		assert.Equal(t, "10", s.km(), "with nothing unsaved it follows")
		s.setKm("9")
		s.changeOutside(8)
		assert.ErrorContains(t, s.session().Save(), "another program")
		assert.Equal(t, "9", s.km())

		s = s.restart()
		assert.Equal(t, "9", s.km())
		assert.ErrorContains(t, s.session().Save(), "another program", "also after a new start")
		require.NoError(t, s.session().Reload())
		assert.Equal(t, "8", s.km())
		require.NoError(t, s.session().Undo())
		assert.ErrorContains(t, s.session().Save(), "another program", "and after an undo")
		assert.InDelta(t, 8, s.savedPlan().Stations[2].Km, 0)
	}
}

func TestATimetableIsFollowedAndGuardedToo(t *testing.T) {
	table := testkit.Crossing(t)
	s := onFiles(t, table, "plan")
	trains := func() int {
		graph, err := s.Graph(english)
		require.NoError(t, err)
		return len(graph.Trains)
	}
	require.NoError(t, export.WriteFile(s.paths.Timetable, &timetable.Timetable{Plan: table.Plan, Trains: table.Trains[:2]}))
	s.Status()
	assert.Equal(t, 2, trains())
	assert.False(t, s.View(english).Unsaved)

	s.setKm("11")
	require.NoError(t, errors.Join(s.session().Delete(0), export.WriteFile(s.paths.Timetable, table)))
	assert.ErrorContains(t, s.session().Save(), "another program")
	assert.InDelta(t, 12, s.savedPlan().Stations[2].Km, 0, "both are saved or neither")
	require.NoError(t, s.session().Reload())
	assert.Equal(t, 3, trains())
	assert.NoError(t, s.session().Save())
}

func TestAnActionOnAnOldViewIsRefused(t *testing.T) {
	s := onFiles(t, testkit.Crossing(t), "plan")
	old := s.session()
	require.NoError(t, old.Delete(0))
	assert.ErrorContains(t, old.Delete(0), "changed elsewhere")
}

func TestADamagedDraftIsSetAside(t *testing.T) {
	s := onFiles(t, testkit.Crossing(t), "plan")
	s.setKm("11")
	drafts, _ := filepath.Glob(filepath.Join(s.paths.Drafts, "*"))
	require.NoError(t, os.WriteFile(drafts[0], []byte("{"), 0o600))
	assert.Contains(t, s.restart().View(english).Notes[0], "could not be read")
	assert.FileExists(t, drafts[0]+".damaged")
}

func TestEveryDownloadOpensAgain(t *testing.T) {
	table := testkit.Crossing(t)
	table.Plan.Stations[0].Lat, table.Plan.Stations[1].Lat, table.Plan.Stations[2].Lat = new(13.0), new(13.05), new(13.1)
	for i := range table.Plan.Stations {
		table.Plan.Stations[i].Lon = new(100.0)
	}
	for _, setting := range [][2]string{{"agency_name", "X"}, {"agency_url", "https://example.org"}, {"timezone", "UTC"}, {"start_date", "2027-01-01"}, {"end_date", "2027-01-02"}} {
		require.NoError(t, table.Plan.Settings.Set(setting[0], setting[1]))
	}
	s, files := onFiles(t, table, "plan"), map[string][]byte{}
	for _, offered := range s.View(english).Downloads {
		content, err := s.Download(workspace.Order{File: offered.File}, english)
		require.NoError(t, err, offered.File)
		assert.NotEmpty(t, content, offered.File)
		files[offered.File] = content
	}
	for _, names := range [][]string{{"gtfs.zip"}, {"model.xml"}, {"plan.xlsx", "timetable.csv"}, {"plan.xlsx", "drivers.xlsx"}} {
		fresh := open(t, workspace.Paths{})
		for _, name := range names {
			require.NoError(t, fresh.session().Upload(map[string][]byte{name: files[name]}, "2027-01-01"), name)
		}
		graph, err := fresh.Graph(english)
		require.NoError(t, err)
		assert.Len(t, graph.Trains, 3, names)
	}
}

// content is all that a user could lose.
func (s bench) content() (texts []string) {
	for _, table := range s.View(english).Tables {
		if table.Present {
			grid, err := s.Grid(table.Name, english)
			require.NoError(s.t, err)
			texts = append(texts, fmt.Sprint(grid.Rows))
		}
	}
	calls, err := s.Download(workspace.Order{File: "timetable.csv"}, english)
	require.NoError(s.t, err)
	return append(texts, string(calls))
}

func TestNoMixOfActionsLosesWork(t *testing.T) {
	testkit.Thorough(t)
	done := 0
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := onFiles(t, testkit.Crossing(t), []string{"plan", "plan.xlsx"}[seed%2])
		pick := func() int { return random.IntN(3) }
		actions := []func(workspace.Session) error{
			func(u workspace.Session) error {
				return u.Move(editing.Move{Train: pick(), Event: random.IntN(6), ByS: random.IntN(900) - 200})
			},
			func(u workspace.Session) error { return u.Pin(pick()) },
			func(u workspace.Session) error {
				return u.SetTrack(workspace.TrackChoice{Train: pick(), Call: pick(), Track: pick()})
			},
			func(u workspace.Session) error {
				return u.Add(workspace.Extra{Pattern: "fast", Direction: plan.In, From: "9:00", Until: "10:00"})
			},
			func(u workspace.Session) error {
				return u.InsertRow(workspace.Place{Table: "stations", Row: 1 + pick()})
			},
			func(u workspace.Session) error {
				return u.SetCells(workspace.Block{
					Place: workspace.Place{Table: "trains", Row: 1, Column: 1},
					Cells: [][]string{{[]string{"80", "90", "fast"}[pick()]}},
				})
			},
			func(u workspace.Session) error {
				return errors.Join(u.Dispatch(workspace.Trouble{
					Disruptions: timetable.Disruptions{timetable.Delay{Train: "2", Station: "C", By: 9 * time.Minute}},
				}), s.session().Accept())
			},
			workspace.Session.Undo, workspace.Session.Redo, workspace.Session.Save,
		}
		for range 12 {
			before, kind := s.content(), random.IntN(len(actions))
			if actions[kind](s.session()) != nil {
				require.Equal(t, before, s.content(), "seed %d: a refusal changes nothing", seed)
			} else if done++; kind < len(actions)-3 {
				after := s.content()
				require.NoError(t, s.session().Undo())
				require.Equal(t, before, s.content(), "seed %d", seed)
				require.NoError(t, s.session().Redo())
				require.Equal(t, after, s.content(), "seed %d", seed)
			}
		}
		again := s.restart()
		require.Equal(t, s.content(), again.content(), "seed %d: a new start", seed)
		if again.session().Save() == nil && again.View(english).Faults == nil {
			require.Equal(t, again.content(),
				open(t, workspace.Paths{Plan: s.paths.Plan, Timetable: s.paths.Timetable}).content(),
				"seed %d: the files", seed)
		}
	}
	assert.Greater(t, done, 100)
}
