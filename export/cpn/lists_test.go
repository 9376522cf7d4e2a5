package cpn_test

import (
	"log"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

func ExampleWriteLists() {
	p, err := plan.Load("../../examples/southern")
	if err != nil {
		log.Fatal(err)
	}
	published, err := timetable.Load(p, "../../examples/southern/published.csv")
	if err != nil {
		log.Fatal(err)
	}
	if err := cpn.WriteLists(os.Stdout, published, cpn.Options{Start: new(plan.At(14, 0))}); err != nil {
		log.Fatal(err)
	}
}

// model is what an existing model declares before it loads the lists.
const model = `type TSList = {sName: string, t: int} list;
type TschList = {trainNo: int, schedule: TSList} list;
type TrInSchList = {TrNo: int, TrIn: int, sOut: string} list;
type TrOutList = int list;
val clock : IntInf.int ref = ref 0;
fun time () = !clock;
fun at (now, ask) = (clock := IntInf.fromInt now; print (Bool.toString (ask ()) ^ " "));
fun ints numbers = print (String.concatWith "," (map Int.toString numbers) ^ " ");
`

func runLists(t *testing.T, table *timetable.Timetable, options cpn.Options, questions string) string {
	t.Helper()
	var lists strings.Builder
	require.NoError(t, cpn.WriteLists(&lists, table, options))
	printed, err := testkit.ML(t, model+lists.String()+questions)
	require.NoError(t, err, printed)
	return strings.TrimSpace(printed)
}

func TestListsOfThePublishedTimetable(t *testing.T) {
	assert.Equal(t, "50,55,63,71,76,82 false true false true true false 259,355 true true",
		runLists(t, testkit.Published(t, "examples/southern/published.csv"), cpn.Options{}, `
ints (map #t re259);
at (48, fn () => trainInSch (259, inTrList)); at (49, fn () => trainInSch (259, inTrList));
at (70, fn () => isDepartureTime (259, "PhrongMaduea")); at (71, fn () => isDepartureTime (259, "PhrongMaduea"));
at (0, fn () => isDepartureTime (259, "SanamChan")); at (5000, fn () => trainInSch (1, inTrList));
ints trOutNongPlaDuk;
at (0, fn () => trainOutSch (259, trOutNongPlaDuk)); at (0, fn () => isHeadIn 254 andalso isHeadOut 259);`))
}

func TestListsWithMinute999AndThaiIDs(t *testing.T) {
	p := testkit.Simple("ABC", 2)
	p.Stations[0].ID, p.Stations[1].ID, p.Stations[1].Junction = "นคร", `"(*\`, true
	p.Sections, p.Patterns = nil, []plan.Pattern{{ID: "fast", Train: "unit", Stops: []string{"นคร", "C"}}}
	table := testkit.Read(t, p, "train,station,departure\n201,นคร,16:38:01\n201,C,\n*) ด่วน,นคร,0:10\n*) ด่วน,C,\n204,นคร,5:00\n204,C,")
	const nakhon = `"\224\184\153\224\184\132\224\184\163"`
	var warnings []string
	assert.Equal(t, "1000,999 true false true 201,203,205", runLists(t, table, cpn.Options{Warn: func(w string) { warnings = append(warnings, w) }}, `
ints [getDPT (201, `+nakhon+`), getDPT (201, "\"(*\\")];
at (0, fn () => isStop (201, `+nakhon+`));
at (999, fn () => isDepartureTime (201, `+nakhon+`)); at (1000, fn () => isDepartureTime (201, `+nakhon+`));
ints (map #trainNo ttReList);`))
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "999")

	assert.Equal(t, "~3000 0", runLists(t, table, cpn.Options{Start: new(plan.At(1, 0)), Unit: time.Second},
		`ints [getDPT (203, `+nakhon+`)]; ints [#TrIn (List.nth (inTrList, 1))];`))
}
