package server_test

import (
	"fmt"
	"testing"

	"github.com/go-rod/rod/lib/proto"
	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
)

// A student works the panel. Its clock is paused, and runs only until something is seen.
type student struct{ user }

func atThePanel(t *testing.T, example, suffix string) student {
	t.Helper()
	s := student{visit(t, workspace.Paths{}, suffix)}
	s.click(`#examples [value=` + example + `]`)
	s.click("#generate")
	s.setRate("0")
	s.push(`[data-tab=signalling]`)
	return s
}

func (s student) setRate(rate string) {
	s.MustEval(`rate => { byId('panel-rate').value = rate }`, rate)
}

func (s student) push(selector string) {
	s.click(selector)
	s.MustWait(`() => byId('signalling').ariaBusy === 'false'`)
}

// part is the selector of an element or a signal on the schematic.
func (s student) part(name string) string {
	return s.MustEval(`name => {
		const part = [...document.querySelectorAll('#schematic g')].find(g => g.firstChild.textContent === name);
		const kind = part.dataset.signal ? 'signal' : 'element';
		return '[data-' + kind + '="' + part.dataset[kind] + '"]';
	}`, name).Str()
}

func (s student) route(entry, exit string) {
	for _, name := range []string{entry, exit} {
		centre := s.MustElement(s.part(name) + " .halo").MustScrollIntoView().MustShape().OnePointInside()
		s.Mouse.MustMoveTo(centre.X, centre.Y).MustClick(proto.InputMouseButtonLeft)
		s.MustWait(`() => byId('signalling').ariaBusy === 'false'`)
	}
}

func (s student) work(device, order string) {
	s.push(fmt.Sprintf(`[data-device=%q] [data-do=%s]`, device, order))
}

func (s student) shows(name, what string) string {
	return s.MustEval(`(part, what) => document.querySelector(part).dataset[what]`, s.part(name), what).Str()
}

func (s student) runUntil(condition string) {
	s.setRate("300")
	s.MustWait(`() => ` + condition)
	s.setRate("0")
	s.MustWait(`() => byId('signalling').ariaBusy === 'false'`)
}

func (s student) runUntilOnlyOn(circuits int, name string) {
	s.runUntil(fmt.Sprintf(`document.querySelector('%s').dataset.status === 'occupied' &&
		document.querySelectorAll('[data-status=occupied]').length === %d &&
		!document.querySelector('[data-status=reserved]')`, s.part(name), circuits))
}

func TestAMeetIsWorkedByHand(t *testing.T) {
	testkit.Thorough(t)
	s := atThePanel(t, "crossing", "")
	s.push("#panel-entries button:first-child")
	s.push("#panel-entries button:last-child")
	s.route("H3", "S17")
	assert.Equal(t, "reserved", s.shows("62T", "status"))
	assert.Equal(t, "branch", s.shows("111T", "lies"))
	s.route("H4", "S16")
	assert.Equal(t, "The route H3→S17 has 10T.", s.Text("panel-says"))
	s.Shoot("panel-refusal")

	s.runUntilOnlyOn(2, "62T")
	s.route("H4", "S18")
	assert.Regexp(t, `Train #\d is on 62T.`, s.Text("panel-says"))
	s.route("H4", "S16")
	s.route("S16", "line West")
	assert.Equal(t, "G", s.shows("H4", "colour"), "the first train has brought the token")
	s.Shoot("panel-meet")
	s.runUntilOnlyOn(1, "62T")

	s.work("Crossing-East", "return-token")
	s.route("S17", "line East")
	assert.Equal(t, "Ask for the token of Crossing-East first.", s.Text("panel-says"))
	s.work("Crossing-East", "ask-token")
	s.route("S17", "line East")
	s.route("S17", "line East")
	assert.Equal(t, "R", s.shows("S17", "colour"), "the same two clicks cancel it")
	s.route("S17", "line East")
	s.runUntil(`!document.querySelector('[data-status=occupied]')`)
}

func TestATrainIsCalledOn(t *testing.T) {
	testkit.Thorough(t)
	s := atThePanel(t, "crossing", "?lang=th")
	s.work("9T", "fail-circuit")
	s.push("#panel-entries button:last-child") // from the west
	s.runUntilOnlyOn(1, "1T")
	s.route("H3", "S15")
	assert.Equal(t, "วงจรไฟตอน 9T เสีย ให้ใช้สัญญาณเรียกเข้า", s.Text("panel-says"))
	s.push("#panel-call-on")
	s.route("H3", "S15")
	assert.Contains(t, s.MustElement(`[data-device=H3]`).MustText(), "R+C")
	s.Shoot("panel-call-on-thai")
	s.runUntilOnlyOn(1, "61T")
}

func TestTheTimetableEndsWithTheLatenessCaused(t *testing.T) {
	testkit.Thorough(t)
	for name, want := range map[string]string{"en": "Lateness that you caused", "th": "ความล่าช้าที่เกิดจากคุณ"} {
		s := atThePanel(t, "teaching", "?lang="+name)
		s.MustEval(`() => { byId('panel-from').value = '04:55' }`)
		s.push("#panel-start")
		s.runUntil(`byId('panel-trains').textContent.includes('·')`)
		s.push("#panel-automatic")
		s.runUntil(`document.querySelector('[data-status=reserved]') !== null`)
		s.push("#panel-end")
		assert.Contains(t, s.Text("panel-result"), want)
		assert.Len(t, s.MustElements("#panel-result li"), 2, "the sum, and the one train that was kept waiting")
		s.Shoot("panel-teaching-" + name)
	}
}

func TestTheEmulatorIsDrivenFromThePanel(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	for language, want := range map[string]string{"en": "stalled", "th": "ติดค้าง"} {
		s := atThePanel(t, "teaching", "?lang="+language)
		s.MustEval(`() => { byId('panel-from').value = '05:00' }`)
		s.push("#panel-drive")
		s.MustWait(`() => document.querySelector('#live-trains .past') !== null`)
		s.push("#live-trains tr:first-child button")
		s.push("#live-trains tr:last-child [name=by-hand]")
		s.route("st12R", "st22R")
		assert.NotEmpty(t, s.Text("panel-says"), "the first train has those points")
		s.MustWait(`want => byId('live-trains').textContent.includes(want)`, want)
		s.MustWait(`() => document.querySelector('#live-trains .late') !== null`)
		s.Shoot("panel-live-" + language)
		s.push("#live-stop")
		s.MustWait(`() => !byId('live-save').hidden`)
		assert.Equal(t, []string{"actual", "201", "st1"}, testkit.CSV(t, s.download("#live-save", "actual.csv"))[1][:3])
		s.push("#panel-reset")
		assert.False(t, s.MustElement("#live-trains").MustVisible())
	}
}
