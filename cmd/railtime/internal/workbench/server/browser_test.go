package server_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/proto"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/testkit/chromium"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// A user works the page by mouse and keyboard, and waits for it after each step.
type user struct {
	chromium.Page
	tb testing.TB
}

func visit(tb testing.TB, paths workspace.Paths, suffix string) user {
	tb.Helper()
	url := serve(tb, paths)
	u := user{chromium.New(tb), tb}
	u.MustNavigate(url + suffix).MustWaitLoad()
	return u.settle()
}

func (u user) settle() user {
	u.MustWait(`() => document.body.ariaBusy === 'false' && !redrawAsked`)
	return u
}

func (u user) click(selector string) {
	u.MustElement(selector).MustClick()
	u.settle()
}

func (u user) press(keys ...input.Key) {
	u.KeyActions().Press(keys[:len(keys)-1]...).Type(keys[len(keys)-1]).MustDo()
	u.settle()
}

func cell(row, column int) string {
	return fmt.Sprintf(`[data-row="%d"][data-column="%d"]`, row, column)
}

func (u user) typeIn(selector, text string) {
	u.MustElement(selector).MustSelectAllText().MustInput(text)
	u.press(input.Enter)
}

// point moves the mouse to where the graph has a time, and a share of the way down.
func (u user) point(time plan.Time, along float64) {
	at := u.MustEval(`(time, along) => { const box = graph.getBoundingClientRect(); return [box.x + xOf(time), box.y + yOf(along)] }`, int(time), along).Arr()
	require.NoError(u.tb, u.Mouse.MoveLinear(proto.Point{X: at[0].Num(), Y: at[1].Num()}, 4))
}

func (u user) clickGraph(time plan.Time, along float64) {
	u.point(time, along)
	u.Mouse.MustClick(proto.InputMouseButtonLeft)
	u.settle()
}

func (u user) drag(from plan.Time, along float64, to plan.Time, alongTo float64) (drop func()) {
	u.point(from, along)
	u.Mouse.MustDown(proto.InputMouseButtonLeft)
	u.point(to, alongTo)
	return func() {
		u.Mouse.MustUp(proto.InputMouseButtonLeft)
		u.settle()
	}
}

func (u user) download(selector, name string) string {
	wait, path := u.Browser().MustWaitDownload(), filepath.Join(u.tb.TempDir(), name)
	u.click(selector)
	require.NoError(u.tb, os.WriteFile(path, wait(), 0o600))
	return path
}

func (u user) times(train string) string {
	return u.Value(`data.trains.find(train => train.name === '` + train + `').times.slice(1, -1).map(time => clock(time)).join(' ')`)
}

func TestFromAnExampleToADownloadedWorkbook(t *testing.T) {
	u := visit(t, workspace.Paths{}, "")
	u.Shoot("start")
	u.click(`#examples [value=southern]`)
	u.MustWait(`() => byId('railway').textContent.includes('นครปฐม')`)
	u.Shoot("plan")
	u.click("#generate")
	assert.Contains(t, u.Text("notes"), "Kept 70 of 70 trains, with no conflicts.")

	u.MustEval(`() => { setSpan(6 * 3600, 4 * 3600); redraw() }`)
	u.MustElement("#find").MustInput("205")
	u.Shoot("timetable")
	u.click(`[data-tab=dispatch]`)
	u.typeIn("#delay-minutes", "25")
	assert.Contains(t, u.Text("options"), "Cancel if over 15 min")
	u.Shoot("dispatch")
	u.click("#undo")

	u.click(`[data-tab=check]`)
	u.Shoot("export")
	p, err := plan.Load(u.download("#save", "plan.xlsx"))
	require.NoError(t, err)
	table, err := timetable.Load(p, u.download(`[value="timetable.xlsx"]`, "day.xlsx"))
	require.NoError(t, err)
	assert.Len(t, table.Trains, 70)
	assert.Empty(t, testkit.Conflicts(t, table))
	for _, c := range [][2]string{{"deadlocks", "No deadlock"}, {"replay", "The replay is"}, {"stress", "within 5 minutes"}, {"vehicles", "Vehicles needed"}, {"capacity", "The fullest section"}} {
		u.click(`#checks [value=` + c[0] + `]`)
		assert.Contains(t, u.Text("findings"), c[1])
	}
	u.Shoot("check")
}

func TestADragMakesAConflictAndUndoRemovesIt(t *testing.T) {
	paths := crossing(t)
	u := visit(t, paths, "#edit")
	before := u.times("3")
	drop := u.drag(plan.At(8, 32)+40, 0.25, plan.At(8, 9), 0.25) // into the path of 2, on single track
	u.MustWait(`() => byId('conflicts').innerText.includes('single-track')`)
	u.Shoot("drag")
	drop()
	assert.Contains(t, u.Text("conflicts"), "single-track")
	assert.Contains(t, u.Text("name"), "not saved")

	u.MustReload().MustWaitLoad()
	assert.Contains(t, u.settle().Text("conflicts"), "single-track", "a reload loses nothing")
	u.press(input.ControlLeft, input.KeyZ)
	assert.Equal(t, before+" 0", u.times("3")+" "+u.Value("data.conflicts.length"))
	u.click("#redo")
	assert.NotEqual(t, "0", u.Value("data.conflicts.length"))
}

func TestTrainsAreEditedAndPinned(t *testing.T) {
	u := visit(t, crossing(t), "#edit")
	u.clickGraph(plan.At(8, 32)+40, 0.25)
	u.press(input.ShiftLeft, input.ArrowRight)
	assert.Equal(t, "08:31:00 08:36:20 08:37:20 08:42:40", u.times("3"))
	u.drag(plan.At(8, 37)+20, 0.5, plan.At(8, 40), 0.5)()
	assert.Regexp(t, "08:31:00 08:36:20 08:(39:5|40:0)", u.times("3"))

	u.MustElement("#call-station").MustSelect("B")
	u.MustElement("#call-track").MustSelect("2")
	u.settle().typeIn("#call-departure", "8.41")
	assert.Contains(t, u.Text("panel"), "B\t08:36:20\t08:41:00\t2")

	u.click("#pin")
	u.click("#generate")
	assert.Equal(t, "08:31:00 08:36:20 08:41:00 08:46:20", u.times("3"))
	assert.Equal(t, "3", u.Value("data.trains.length"), "it takes the place of one that was asked for")

	u.click("#edit-tools summary")
	u.MustElement("#add-from").MustInput("10:00")
	u.typeIn("#add-until", "11:00")
	assert.Contains(t, u.Text("notes"), "leaves at 10:00:00")
	u.click("#delete")
	assert.Equal(t, "3,false", u.Value("[data.trains.length, data.trains.some(train => train.name === '3')]"))
}

func TestADelayIsMendedAndTheNextAddsToIt(t *testing.T) {
	u := visit(t, crossing(t), "#dispatch")
	u.clickGraph(plan.At(8, 1)+34, 0.9)
	assert.Equal(t, "2", u.Text("delay-train"))
	u.typeIn("#delay-minutes", "15")
	// 1 goes on to C before 2 leaves there, rather than wait 15 minutes for it at B.
	assert.Regexp(t, `Reorder\t1\t15\t1\t15\t0\t\d\n Keep the order\t\d\t\d+\t\d\t30\t`, u.Text("options"))
	assert.Contains(t, u.Text("desk-order-list"), "meets")
	u.press(input.Enter)
	assert.Equal(t, "08:15:30 08:20:50 08:21:50 08:27:10", u.times("2"))

	u.drag(plan.At(8, 29), 0.1, plan.At(8, 40), 0.4)()
	assert.Equal(t, "0,1,08:29,08:40", u.Value(`['station', 'to', 'from', 'until'].map(key => byId('closure-' + key).value)`))
	u.Shoot("closure")
	u.press(input.Enter)
	u.click("#accept")
	assert.Equal(t, "08:40:00 08:15:30", u.times("3")[:9]+u.times("2")[:8])
}

func TestABadCellShowsItsMessage(t *testing.T) {
	paths := crossing(t)
	u := visit(t, paths, "?lang=th")
	u.typeIn(cell(2, 1), "six")
	u.press(input.ArrowUp)
	assert.Equal(t, "true", u.MustElement(cell(2, 1)).MustProperty("ariaInvalid").Str())
	assert.Contains(t, u.Text("cell-help"), `"six" ไม่ใช่ตัวเลข`)
	u.click("#generate")
	assert.Contains(t, u.Text("error"), "แผนมีข้อผิดพลาด")
	u.Shoot("fault")

	u.click(cell(2, 1))
	u.MustEval(`() => { const clipboardData = new DataTransfer(); clipboardData.setData('text/plain', '7\t"3"\r\n๑๓\t2\r\n'); document.dispatchEvent(new ClipboardEvent('paste', { clipboardData })) }`)
	assert.Empty(t, u.settle().Text("faults"))
	assert.Equal(t, "3", u.MustElement(cell(2, 2)).MustText())
	u.click(`#table-list [value=patterns]`)
	u.click(`tr:nth-child(3) [type=checkbox]:not(:checked)`)
	u.Shoot("patterns")
	u.click("#generate")
	u.press(input.ControlLeft, input.KeyS)
	saved, err := plan.Load(paths.Plan)
	require.NoError(t, err)
	assert.Equal(t, []plan.Station{{ID: "B", Km: 7, Tracks: 3}, {ID: "C", Km: 13, Tracks: 2}}, saved.Stations[1:])
	assert.Equal(t, []string{"A", "B", "C"}, saved.Patterns[1].Stops)
}

func TestThePageFollowsExcelAndKeepsNamesAsText(t *testing.T) {
	const name = `</script><img src=x onerror="errors.push('ran')">`
	paths := crossing(t)
	u := visit(t, paths, "")
	p, err := plan.Load(paths.Plan)
	require.NoError(t, err)
	p.Stations[1].Name = name
	require.NoError(t, p.Save(paths.Plan))
	u.MustWait(`name => byId('railway').textContent.includes(name)`, name)
	assert.Equal(t, name, u.MustElement(cell(2, 1)).MustText())
	assert.Equal(t, "name", u.MustElement(cell(0, 1)).MustText())
	u.click(`[data-tab=dispatch]`)
	u.clickGraph(plan.At(8, 1)+34, 0.9)
	u.typeIn("#delay-minutes", "15")
	assert.Contains(t, u.Text("orders"), name)
	assert.Equal(t, "0", u.Value("document.images.length"))
}

func TestASearchCanBeStoppedAndARemedyApplied(t *testing.T) {
	testkit.Thorough(t)
	p := testkit.Simple("AB", 1)
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Out, Trains: []int{40}}}
	p.Sections[0].Tracks, p.Stations[0].Tracks, p.Stations[1].Tracks = 2, 4, 4
	path := filepath.Join(t.TempDir(), "plan.xlsx")
	require.NoError(t, p.Save(path))
	u := visit(t, workspace.Paths{}, "")
	u.MustElement("#files").MustSetFiles(path)
	u.click("#upload button")
	u.click("#generate")
	assert.Contains(t, u.Text("notes"), "Kept 20 of 40", "an hour has 20 headways of 3 minutes")
	u.Shoot("cuts")
	u.click("#remedies button")
	assert.Regexp(t, "Kept 2[1-9] of 40", u.Text("notes"))

	u.click(`[data-tab=start]`)
	u.click(`#examples [value=airport]`)
	u.MustElement("#effort").MustSelect("Search for 5 min")
	u.MustElement("#generate").MustClick()
	u.MustWait(`() => byId('progress').value.includes('weight')`)
	u.Shoot("searching")
	u.click("#stop")
	assert.Contains(t, u.Text("notes"), "of 276 trains")
}

// BenchmarkDrag is from a new place of the pointer to its conflicts being drawn.
func BenchmarkDrag(b *testing.B) {
	for name, table := range map[string]*timetable.Timetable{"srt-east": testkit.Witness(b, "srt-east"), "metro": testkit.Generate(b, testkit.Plan(b, "examples/metro"))} {
		b.Run(name, func(b *testing.B) {
			u := visit(b, saved(b, table), "#edit")
			for i := 0; b.Loop(); i++ {
				u.MustEval(`async by_s => {
					const { whole } = trainsInView()[20];
					showPreview(whole, whole.given ??= whole.times, await ask('preview', { train: whole.index, event: 0, by_s }));
					draw();
					graph.getContext('2d').getImageData(0, 0, 1, 1);
				}`, 60+i%10*30)
			}
		})
	}
}

func TestARevisionIsSeenComparedAndIssued(t *testing.T) {
	testkit.Thorough(t)
	u := visit(t, workspace.Paths{}, "")
	u.click(`#examples [value=southern]`)
	u.click("#generate")
	u.click(`[data-tab=compare]`)
	u.typeIn("#variant-name", "แผนเดิม")
	assert.Contains(t, u.Text("variants"), "แผนเดิม")

	u.click(`[data-tab=plan]`)
	u.MustEval(`() => byId('add-column').value = 'dwell_s'`)
	u.MustEval(`() => byId('add-column').dispatchEvent(new Event('change'))`)
	u.settle()
	column := u.MustEval(`() => [...document.querySelectorAll('[data-row="0"]')].findIndex(c => c.value === 'dwell_s')`)
	u.typeIn(cell(2, column.Int()), "120")
	u.click("#generate")
	assert.Regexp(t, "Added: 0. Removed: 0. Changed: [1-9]", u.Text("notes"))
	assert.Contains(t, u.Text("amendments"), "it needs a longer stop at")
	u.MustEval(`() => { setSpan(6 * 3600, 3 * 3600); redraw() }`)
	u.Shoot("revised")

	u.click(`[data-tab=compare]`)
	u.click(`#variants button`)
	assert.Regexp(t, `แผนเดิม\s+Now\s+Trains\s+70\s+70`, u.Text("figures"))
	u.Shoot("compared")
	book, err := excelize.OpenFile(u.download(`#comparison .notice`, "notice.xlsx"))
	require.NoError(t, err)
	title, err := book.GetCellValue("Amendment notice", "A1")
	require.NoError(t, err)
	assert.Contains(t, title, "Amendment notice")

	u.click(`[data-tab=edit]`)
	u.click("#accept-changes")
	assert.Equal(t, "0", u.Value("data.amendments.length"))
}

func TestOneClickMovesOthersAroundADraggedTrain(t *testing.T) {
	u := visit(t, crossing(t), "#edit")
	u.drag(plan.At(8, 32)+40, 0.25, plan.At(8, 9), 0.25)()
	dragged := u.times("3")
	assert.NotEqual(t, "0", u.Value("data.conflicts.length"))
	u.click("#make-room")
	assert.Equal(t, "0", u.Value("data.conflicts.length"))
	assert.Equal(t, dragged, u.times("3"))
	assert.Contains(t, u.Text("amendments"), "makes way for 3")
	u.Shoot("room")
}
