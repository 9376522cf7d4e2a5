package server_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
)

// report picks a train, and says on its form what has happened at a station.
func (u user) report(train, station, kind, field, value string) {
	u.MustElement("#find").MustSelectAllText().MustInput(train)
	u.MustWait(`train => byId('delay-train').textContent === train`, train)
	u.MustElement("#delay-station").MustSelect(station)
	u.MustEval(`kind => { byId('delay-kind').value = kind; byId('delay-kind').onchange() }`, kind)
	u.typeIn(field, value)
	u.MustWait(`() => !byId('answers').hidden && document.body.ariaBusy === 'false'`)
}

func TestAMorningAtTheDesk(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	for language, withdrawn := range map[string]string{"en": "withdrawn", "th": "ยกเลิก"} {
		u := visit(t, workspace.Paths{}, "?lang="+language)
		u.click(`#examples [value=eastern]`)
		u.click("#generate")
		u.click(`[data-tab=calendar]`)
		u.click(`#months [value="2027-03-02"]`)
		u.Shoot("calendar-" + language)
		u.click("#close-date")
		u.click(`[data-tab=dispatch]`)
		u.typeIn("#desk-clock", "07:10")

		u.report("278", "ปราจีนบุรี", "delay", "#delay-minutes", "35")
		assert.Regexp(t, `\t1\t35\t0\t0\t0\t\d`, u.Text("options"), "it is late on the way, and not at its terminus")
		u.Shoot("desk-options-" + language)
		u.click("#accept")
		u.click("#desk-order-list input")
		assert.Len(t, u.MustElements("#desk-order-list input:checked"), 1)

		u.report("275", "ชุมทางฉะเชิงเทรา", "delay", "#delay-minutes", "30")
		u.click("#accept")
		assert.Contains(t, u.Text("desk-order-list"), withdrawn)

		u.report("283", "กรุงเทพ", "actual", "#delay-actual", "07:20")
		u.click("#accept")
		assert.Contains(t, u.Text("desk-order-list"), withdrawn, "a withdrawal stays until it is ticked off")
		assert.Equal(t, "07:20:01", u.Value(`byId('desk-clock').value`))

		before := u.MustEval(`() => pixelsAlong()`).Num()
		u.click("#nearer")
		u.click("#nearer")
		assert.InDelta(t, before/0.36, u.MustEval(`() => pixelsAlong()`).Num(), 1)
		u.click("#desk-log summary")
		u.Shoot("desk-orders-" + language)
		assert.FileExists(t, u.download("#save-log", "shift-log.csv"))

		u.MustEval(`() => { window.print = () => {}; byId('print-orders').click() }`)
		assert.Contains(t, u.Text("order-sheet"), withdrawn)
		if os.Getenv("RAILTIME_SHOTS") != "" {
			u.MustPDF(filepath.Join(os.Getenv("RAILTIME_SHOTS"), "orders-"+language+".pdf"))
		}
	}
}
