package plan_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

func TestANetworkIsSavedWhole(t *testing.T) {
	for _, example := range []string{"junction", "eastern", "clockface", "airport"} {
		p := testkit.Plan(t, "examples/"+example)
		p.Works = []plan.Work{{Kind: plan.TrackClosed, Station: p.Stations[0].ID, Track: 1, During: plan.Window{Start: plan.At(23, 0), End: plan.At(25, 0)}, Days: []plan.Day{plan.Friday}}}
		for _, name := range []string{"folder", "book.xlsx"} {
			path := filepath.Join(t.TempDir(), name)
			require.NoError(t, p.Save(path))
			again, err := plan.Load(path)
			require.NoError(t, err)
			assert.Equal(t, p, again)
		}
	}
}

func TestANetworksFaultsNameTheirPlace(t *testing.T) {
	for want, spoil := range map[string]func(*plan.Plan){
		"Island":  func(p *plan.Plan) { p.Stations = append(p.Stations, plan.Station{ID: "Island"}) },
		"Lake":    func(p *plan.Plan) { p.Patterns[2].Route = []plan.Waypoint{{Station: "Port"}, {Station: "Lake"}} },
		"reverse": func(p *plan.Plan) { p.Stations[2].Tracks, p.Tracks = 0, nil },
		"Fork":    func(p *plan.Plan) { p.Trains[0].LengthM = 250 },
		"Mill":    func(p *plan.Plan) { p.Separations[0].First.Neighbour = "Mill" },
	} {
		p := testkit.Plan(t, "examples/junction")
		spoil(p)
		assert.ErrorContains(t, p.Validate(), want)
	}
}
