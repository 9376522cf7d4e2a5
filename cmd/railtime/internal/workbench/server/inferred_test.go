package server_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/testkit"
)

func TestAnUploadedFeedShowsWhatWasInferred(t *testing.T) {
	testkit.Thorough(t)
	t.Parallel()
	feed := testkit.Data(t, "gtfs", "bart-2019.zip")
	u := visit(t, workspace.Paths{}, "")
	u.MustElement("#files").MustSetFiles(feed)
	u.MustEval(`() => { byId('date').value = '2019-08-07' }`)
	u.click("#upload button")
	u.MustWait(`() => document.querySelector('#inferred-map svg') !== null`)

	assert.Contains(t, u.Value(`byId('inferred-map').textContent`), "MacArthur")
	assert.Contains(t, u.Text("inferred-assumptions"), "headway")
	u.Shoot("inferred")
}
