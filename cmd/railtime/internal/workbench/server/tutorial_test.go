package server_test

import (
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/go-rod/rod/lib/input"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A lesson is what the reader of one tutorial types.
type lesson struct {
	language, page, name, fast, fourth string
}

// A learner counts what is done, and looks at the page after each action.
type learner struct {
	user
	lesson
	actions int
}

func (l *learner) does(action func()) {
	l.tb.Helper()
	action()
	l.settle()
	l.actions++
	assert.Empty(l.tb, l.Text("error")+l.Text("faults"), "after action %d", l.actions)
	if l.language == "th" {
		assert.Empty(l.tb, l.englishOnScreen(), "after action %d", l.actions)
	}
}

func (l *learner) clicks(selector string) { l.does(func() { l.click(selector) }) }

var (
	latinWord = regexp.MustCompile(`[A-Za-z]{2,}`)
	// These are ids, the names of programs, formats and keys, and the link to the English page.
	notEnglish = []string{
		"railtime", "railcar", "English", "Excel", "GTFS", "CSV",
		"CPN", "ML", "Tools", "xlsx", "csv", "svg", "html", "sml",
		"cpn", "xml", "zip", "pb", "Shift", "Home", "Esc", "Page", "Up", "Down",
		"southern", "eastern", "highspeed", "metro", "junction",
		"airport", "clockface", "hills", "crossing", "teaching",
	}
)

func (u user) englishOnScreen() []string {
	shown := u.Value(`document.body.innerText +
		[...document.querySelectorAll('input:is([type=text], :not([type])), select')]
		.filter(own => own.checkVisibility()).map(own => own.selectedOptions?.[0]?.text ?? own.value).join(' ')`)
	return slices.DeleteFunc(latinWord.FindAllString(shown, -1), func(word string) bool {
		return slices.Contains(notEnglish, word)
	})
}

// stationsOf takes the stations from the tutorial's own page, as its reader would.
func stationsOf(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile(testkit.Path("docs", page))
	require.NoError(t, err)
	return regexp.MustCompile("(?s)```text\n(.*?)```").FindStringSubmatch(string(text))[1]
}

// With RAILTIME_SHOTS set to docs/pictures, this makes the tutorial's pictures.
func TestTheTutorial(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	for _, own := range []lesson{
		{"en", "tutorial.md", "Mae Klong line", "fast", "Rang Pho"},
		{"th", "tutorial.th.md", "สายแม่กลอง", "เร็ว", "รางโพธิ์"},
	} {
		l := &learner{user: visit(t, workspace.Paths{}, "?lang="+own.language), lesson: own}
		workbook := l.makesATimetable(stationsOf(t, own.page))
		assert.LessOrEqual(t, l.actions, 20)
		t.Logf("%s: a workbook after %d actions", own.language, l.actions)

		l.clicks("[data-tab=check]")
		shared := l.download(`#downloads [value="plan-and-timetable.xlsx"]`, "shared.xlsx")
		p, err := plan.Load(shared)
		require.NoError(t, err)
		issued, err := timetable.Load(p, workbook)
		require.NoError(t, err)
		assert.Equal(t, own.name, p.Settings.Name)
		assert.Len(t, p.Stations, 8)
		assert.Len(t, p.Patterns[1].Stops, 6)
		assert.Len(t, issued.Trains, 2*(16+4))
		assert.Empty(t, testkit.Conflicts(t, issued))

		l.changesThePlan()
		l.mendsADelay()
		l.clicks("[data-tab=check]")
		l.Shoot("print-" + own.language)
	}
}

func (l *learner) makesATimetable(stations string) (workbook string) {
	l.does(func() { l.MustElement("#blank-name").MustInput(l.name) })
	l.does(func() { l.MustElement("#blank-stations").MustInput(stations) })
	l.clicks("#blank-single")
	l.Shoot("new-" + l.language)
	l.clicks("#blank button")
	l.clicks("#table-list [value=patterns]")
	l.does(func() { l.typeIn(cell(2, 0), l.fast) })
	l.clicks(cell(2, 3))
	l.clicks(cell(2, 4))
	l.Shoot("patterns-" + l.language)
	l.clicks("#generate")
	l.Shoot("timetable-" + l.language)
	l.does(func() { workbook = l.download("#issue", "timetable.xlsx") })
	return workbook
}

func (l *learner) changesThePlan() {
	l.clicks("[data-tab=plan]")
	for _, table := range []string{"stations", "sections", "trains", "settings", "frequency"} {
		l.clicks("#table-list [value=" + table + "]")
	}
	l.does(func() { l.typeIn(cell(2, 2), "2") })
	l.does(func() { l.press(input.ControlLeft, input.Enter) })
	l.MustWait(`() => !byId('pending').hidden && byId('pending').checkVisibility()`)
	assert.Equal(l.tb, "42", l.Value("data.trains.length"))
	l.Shoot("change-" + l.language)
	l.clicks("[data-tab=compare]")
	l.clicks("[data-tab=calendar]")
	l.clicks("[data-tab=edit]")
	l.clicks("#accept-changes")
}

func (l *learner) mendsADelay() {
	l.clicks("[data-tab=dispatch]")
	l.does(func() { l.report("201", l.fourth, "delay", "#delay-minutes", "15") })
	l.Shoot("delay-" + l.language)
	l.clicks("#accept")
	assert.NotEmpty(l.tb, l.Text("desk-order-list"))
}
