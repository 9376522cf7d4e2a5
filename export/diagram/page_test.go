package diagram_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/proto"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/export"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/testkit/chromium"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// open shows a timetable, offline.
func open(tb testing.TB, table *timetable.Timetable) chromium.Page {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "graph.html")
	require.NoError(tb, export.WriteFile(path, table))
	p := chromium.New(tb)
	require.NoError(tb, proto.NetworkEmulateNetworkConditions{Offline: true}.Call(p))
	p.MustNavigate("file://" + filepath.ToSlash(path)).MustWaitLoad()
	return p
}

func TestThePageAnswersMouseAndKeyboard(t *testing.T) {
	late, err := timetable.Reschedule(t.Context(), testkit.Published(t, "examples/southern/published.csv"),
		[]timetable.Disruption{timetable.Delay{Train: "254", Station: "NongPlaDuk", By: 12 * time.Minute}}, timetable.RescheduleOptions{Now: new(plan.At(13, 0))})
	require.NoError(t, err)
	p := open(t, late.Timetable)
	assert.Contains(t, p.Text("panel"), "15 trains")

	at := p.MustEval(`() => { const t = shown.trains.find(t => t.name === '259'), box = graph.getBoundingClientRect();
		return [box.x + xOf(t.times[1]), box.y + yOfCall(t, 0)] }`).Arr()
	p.Mouse.MustMoveTo(at[0].Num(), at[1].Num())
	assert.Contains(t, p.Text("panel"), "259 · branch-259 · outbound")
	assert.Contains(t, p.Text("panel"), "นครปฐม\t14:57:59\t15:08:02")
	p.Mouse.MustScroll(0, -100)
	assert.Equal(t, "true", p.Value("view.until - view.from < data.end - data.start"))

	p.Mouse.MustMoveTo(1, 1)
	p.MustElement("#graph").MustFocus()
	p.Keyboard.MustType(input.Home, input.Equal, input.Equal, input.ArrowLeft, input.ArrowLeft, input.ArrowLeft, input.ArrowLeft, input.ArrowLeft, input.ArrowLeft)
	assert.Equal(t, "true,36", p.Value("[view.from === data.start, Math.round(100 * (view.until - view.from) / (data.end - data.start))]"))
	p.Keyboard.MustType(input.ArrowDown, input.ArrowDown, input.ArrowDown)
	assert.Contains(t, p.Text("panel"), "254 · ordinary · inbound")

	p.MustElement("#station").MustSelect("พระราชวังสนามจันทร์")
	p.MustEval(`() => { byId('time').value = 15 * 3600 + 240; byId('time').dispatchEvent(new Event('input')) }`)
	assert.Equal(t, "15:04:00", p.Value("byId('clock').value"))
	assert.Equal(t, "254,259", p.Value(`[...document.querySelectorAll('#strip g:last-child text')].map(t => t.textContent).filter(Boolean).sort()`))
	assert.Equal(t, "true", p.Value(`['#12b76a', '#1d4ed8'].every(ink => document.querySelector('#strip line[stroke="' + ink + '"]'))`))
	p.Shoot("rescheduled")

	p.MustElement("#whole").MustClick()
	p.MustElement(`input[value=in]`).MustClick()
	assert.Equal(t, "254,258,262,40", p.Value("trainsInView().map(t => t.name)"))
	p.MustElement("#patterns input").MustClick()
	assert.Equal(t, "254,258,262", p.Value("trainsInView().map(t => t.name)"))
}

func TestNamesStayText(t *testing.T) {
	const attack = `</script><img src=x onerror="errors.push('ran')">`
	line := testkit.Simple("AB", 1)
	line.Stations[0].Name, line.Patterns[0].ID = attack, "<!--<script>"
	table := testkit.Read(t, line, "train,pattern,station,departure\n<b>1,<!--<script>,A,8:00\n<b>1,<!--<script>,B,\n2,fast,B,8:01\n2,fast,A,")
	p := open(t, table)
	p.MustElement("#find").MustInput("<b>1")
	assert.Contains(t, p.Text("panel"), "<b>1 · <!--<script>")
	assert.Contains(t, p.Text("panel"), attack)
	assert.Equal(t, "0,Conflicts: 1", p.Value("[document.querySelectorAll('img, b').length, byId('conflicts').firstChild.textContent]"))
}

func TestAnEmptyTimetableHasAPage(t *testing.T) {
	assert.Contains(t, open(t, &timetable.Timetable{Plan: testkit.Simple("AB", 1)}).Text("panel"), "0 trains")
}

// BenchmarkMetroFrame redraws the whole metro day, and reads a pixel so that the drawing is really done.
func BenchmarkMetroFrame(b *testing.B) {
	p := open(b, testkit.Generate(b, testkit.Plan(b, "examples/metro")))
	p.Shoot("metro")
	for b.Loop() {
		p.MustEval(`() => { view.hovered = trainNear(600, 300); draw(); graph.getContext('2d').getImageData(0, 0, 1, 1) }`)
	}
}
