package server_test

import (
	"testing"

	"github.com/go-rod/rod/lib/input"
	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

func visitNewLine(t *testing.T, language string) user {
	t.Helper()
	u := visit(t, workspace.Paths{}, "?lang="+language)
	u.MustElement("#blank-name").MustInput("Test")
	u.MustElement("#blank-stations").MustInput("A 0\nB 8\nC 15\nD 24\nE 30")
	u.click("#blank button")
	return u
}

func (u user) column(column string) string {
	return u.Value(`[...document.querySelectorAll('[data-column="` + column + `"]')]
		.map(own => own.value).join(' ').trim()`)
}

func TestRangesAreFilledCopiedAndDeleted(t *testing.T) {
	t.Parallel()
	u := visitNewLine(t, "en")
	u.typeIn(cell(1, 2), "3")
	u.click(cell(1, 2))
	u.press(input.ShiftLeft, input.ArrowDown)
	u.press(input.ShiftLeft, input.ArrowDown)
	u.press(input.ControlLeft, input.KeyD)
	assert.Equal(t, "tracks 3 3 3 2 2", u.column("2"))

	u.press(input.ShiftLeft, input.ArrowLeft)
	copied := u.MustEval(`() => {
		const event = new ClipboardEvent('copy', { clipboardData: new DataTransfer(), cancelable: true });
		document.dispatchEvent(event);
		return event.clipboardData.getData('text/plain');
	}`).Str()
	assert.Equal(t, "0\t3\n8\t3\n15\t3\n", copied)
	u.Shoot("range")

	u.click(`[data-number="2"]`)
	u.press(input.ShiftLeft, input.ArrowDown)
	assert.Equal(t, "Delete 2 rows", u.Text("delete-row"))
	u.click("#delete-row")
	assert.Equal(t, "id A D E", u.column("0"))
	assert.Empty(t, u.Text("faults"), "the pattern has lost those stations too")

	u.typeIn(cell(4, 0), "F")
	assert.Empty(t, u.Text("faults"))
	assert.Contains(t, u.Text("next-steps"), "stations 5: Fill in km.")
	u.Shoot("to-do")
}

func TestWorksAreDraggedAndADateIsOpened(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	u := visitNewLine(t, "en")
	u.click("#generate")
	u.click("[data-tab=calendar]")
	enterWorks := func(first, last func()) {
		u.drag(plan.At(9, 50), 0.27, plan.At(10, 40), 0.5)()
		first()
		last()
		u.click("#works .primary")
		u.MustWait(`() => !byId('open-date').hidden && document.body.ariaBusy === 'false'`)
	}
	enterWorks(func() { u.MustElement("#works-first").MustInput("1 March 2027") },
		func() { u.MustElement("#works-last").MustInput("14 มี.ค. 2570") })
	assert.Equal(t, "mon 1 March 2027", u.Text("date-name"))
	assert.Regexp(t, `^1–14 March 2027 \(engineering works\): 0 added, \d removed, [1-9] changed$`, u.Text("kinds"))
	assert.Len(t, u.MustElements("#months .kind-1"), 14)

	u.click("#close-date")
	enterWorks(func() { u.click(`#months [value="2027-06-07"]`) }, func() { u.click(`#months [value="2027-06-09"]`) })
	assert.Len(t, u.MustElements("#months .kind-1"), 17, "the same works give the same kind of day")
	assert.Empty(t, u.MustElements("#months .has-conflict"))

	u.click(`#months [value="2027-07-01"]`)
	assert.Equal(t, "thu 1 July 2027", u.Text("date-name"))
	u.click("[data-tab=edit]")
	u.MustElement("#find").MustInput("201")
	u.MustWait(`() => !byId('call').hidden`)
	u.click("#delete")
	u.click("[data-tab=calendar]")
	assert.Contains(t, u.Text("kinds"), "1 July 2027: 0 added, 1 removed")
}
