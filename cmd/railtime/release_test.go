package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
)

var pin = flag.Bool("pin", false, "add today's flags, exit codes and JSON keys to those that every later release must keep")

// requireKept fails if a fact that a release has promised no longer holds. New facts are welcome.
func requireKept(t *testing.T, file string, facts []string) {
	t.Helper()
	path := testkit.Path("cmd/railtime/testdata/released", file)
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	if *pin {
		promised = slices.Compact(slices.Sorted(slices.Values(append(promised, facts...))))
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(promised, "\n")+"\n"), 0o666))
	}
	require.NotEmpty(t, promised)
	assert.Empty(t, slices.DeleteFunc(promised, func(fact string) bool { return slices.Contains(facts, fact) }), "these were released, and no longer hold")
}

func TestReleasedFlagsStay(t *testing.T) {
	var facts []string
	for _, cmd := range (&app{}).rootCommand().Commands() {
		describe := func(f *pflag.Flag) {
			facts = append(facts, fmt.Sprintf("%s --%s -%s %s default %q", cmd.Name(), f.Name, f.Shorthand, f.Value.Type(), f.DefValue))
		}
		cmd.Flags().VisitAll(describe)
		cmd.InheritedFlags().VisitAll(describe)
	}
	requireKept(t, "flags.txt", facts)
}

// releasedRuns reach every exit code and every shape of JSON. Capitals stand for paths.
var releasedRuns = [][2]string{
	{"init", "init new"},
	{"generate", "generate LINE -o day.csv -o day.xml"},
	{"generate week", "generate SAVED/week/plan --set min_headway_s=7200"},
	{"generate strict", "generate SAVED/week/plan --set min_headway_s=7200 --strict"},
	{"generate feed", "generate SAVED/signalled/plan -o feed.zip --set agency_name=X --set agency_url=https://example.org --set timezone=UTC --set start_date=2027-01-01 --set end_date=2027-01-02"},
	{"bad input", "generate LINE/stations.csv"},
	{"bad cell", "check LINE SAVED/week/day.xlsx"},
	{"check", "check LINE day.csv"},
	{"check conflicts", "check LINE LATE"},
	{"check week", "check SAVED/week/plan SAVED/week/day.csv --set platform_gap_s=7200"},
	{"export", "export LINE LATE -o late.sml"},
	{"reschedule", "reschedule LINE LINE/published.csv --delay 254:NongPlaDuk:12m --now 13:00"},
	{"reschedule week", "reschedule SAVED/week/plan SAVED/week/day.csv --day fri --delay 201:A:25m"},
	{"reschedule deadlock", "reschedule LINE LATE --now 15:04"},
	{"insert", "insert SAVED/week/plan SAVED/week/late.csv --day sat --pattern all --between 08:00-09:00"},
	{"insert blocked", "insert SAVED/signalled/plan SAVED/signalled/day.csv --pattern local --between 06:00:00-06:00:01"},
	{"stress", "stress LINE LINE/published.csv --runs 20"},
	{"runtimes", "runtimes LINE"},
	{"headways", "headways SAVED/signalled/plan"},
	{"capacity", "capacity SAVED/signalled/plan SAVED/signalled/day.csv"},
	{"verify", "verify LINE LINE/published.csv --class-speeds 120,100,75"},
	{"verify deadlock", "verify LINE LATE --class-speeds 120,100,75"},
	{"verify sweep", "verify LINE LINE/published.csv --class-speeds 120,100,75 --sweep 6m"},
	{"verify undecided", "verify LINE day.csv --cpn-unit 10m --max-states 1"},
	{"replay", "replay SAVED/signalled/plan SAVED/signalled/day.csv --tolerance 10m"},
	{"replay stuck", "replay LINE LATE"},
	{"control table", "replay LINE --control-table PhrongMaduea"},
	{"roster", "roster SAVED/week/plan SAVED/week/day.csv"},
	{"roster layovers", "roster LINE day.csv"},
	{"import feed", "import feed.zip --date 2027-01-01 -o from-feed"},
	{"import model", "import day.xml -o from-model --cpn-start 03:00"}, // off its own clock, so that it has conflicts to list

	// Format 2.
	{"generate network", "generate SECOND/network/plan -o network.csv"},
	{"generate fleet", "generate SECOND/fleet/plan --set turnaround_s=3000"},
	{"generate sidings", "generate FEW_SIDINGS --set turnaround_s=3000"},
	{"generate booked", "generate SECOND/booked/plan.xlsx"},
	{"generate clash", "generate SECOND/booked/plan --set dwell_s=1500"},
	{"check network", "check SECOND/network/plan SECOND/network/day.csv --disruptions SECOND/network/disruptions.csv"},
	{"check fleet", "check SECOND/fleet/plan SECOND/fleet/day.csv --set turnaround_s=3000"},
	{"reschedule network", "reschedule SECOND/network/plan SECOND/network/day.csv " +
		"--disruptions SECOND/network/disruptions.csv -o late.pb --date 2027-01-01 --set timezone=UTC"},
	{"reschedule live", "reschedule SECOND/network/plan SECOND/network/day.csv " +
		"--disruptions late.pb --set timezone=UTC"},
	{"reschedule fleet", "reschedule SECOND/fleet/plan SECOND/fleet/day.csv " +
		"--disruptions SECOND/fleet/disruptions.csv --short-turn"},
	{"reschedule reports", "reschedule SECOND/booked/plan SECOND/booked/day.csv " +
		"--disruptions SECOND/booked/disruptions.csv --delay 201:BKK:20m --keep-order --day tue"},
	{"reschedule connection", "reschedule SECOND/booked/plan SECOND/booked/day.csv --delay 201:BKK:20m --day mon"},
	{"roster fleet", "roster SECOND/fleet/plan SECOND/fleet/late.xlsx"},
	{"capacity network", "capacity SECOND/network/plan SECOND/network/day.csv"},
	{"verify network", "verify SECOND/network/plan SECOND/network/day.csv --cpn-unit 1s"},
	{"replay network", "replay SECOND/network/plan SECOND/network/day.csv --tolerance 30m"},
	{"import booked", "import feed.zip --date 2027-01-01 -o booked-feed --booked"},
	{"displib", "displib SECOND/displib.json -o solution.json"},
}

func TestReleasedExitCodesAndJSONStay(t *testing.T) {
	testkit.Thorough(t)
	paths := strings.NewReplacer("LINE", testkit.Path("examples/southern"), "SAVED", testkit.Path("testdata/format-1"),
		"SECOND", testkit.Path("testdata/format-2"),
		"FEW_SIDINGS", testkit.Path("cmd/railtime/testdata/released/few-sidings"),
		"LATE", testkit.Path("testdata/southern/published-254-late-5.csv"))
	t.Chdir(t.TempDir())
	facts := map[string]bool{}
	for _, released := range releasedRuns {
		name, args := released[0], strings.Fields(released[1]+" --json")
		for i := range args {
			args[i] = paths.Replace(args[i])
		}
		var stdout, stderr bytes.Buffer
		facts[fmt.Sprint(name, ": exit ", run(t.Context(), args, &stdout, &stderr))] = true
		var report any
		require.NoError(t, json.Unmarshal(stdout.Bytes(), &report), "%s: %s", name, &stderr)
		describeJSON(name+": ", report, facts)
	}
	requireKept(t, "reports.txt", slices.Collect(maps.Keys(facts)))
}

// describeJSON notes the path and type of every value.
func describeJSON(path string, value any, facts map[string]bool) {
	switch value := value.(type) {
	case map[string]any:
		for key, inner := range value {
			describeJSON(path+"."+key, inner, facts)
		}
	case []any:
		facts[path+" list"] = true
		for _, inner := range value {
			describeJSON(path+"[]", inner, facts)
		}
	default:
		facts[fmt.Sprintf("%s %T", path, value)] = true
	}
}
