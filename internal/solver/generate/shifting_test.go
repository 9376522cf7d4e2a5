package generate

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/internal/solver/fleet"
	"github.com/railtime/railtime/internal/solver/internal/toy"
	"github.com/railtime/railtime/internal/solver/model"
)

// The trains are so many that some must give way. The gaps are 10 s and 50 s, so a shifting insert that
// forgot to round would put them off their steps of 30 s.
func TestAShiftedTrainIsRounded(t *testing.T) {
	const step = 30
	network, out, in := toy.SingleTrack()
	demand := Demand{Network: network, MaxExtra: 600}
	demand.Fleet = fleet.Unlimited(1, len(network.Stations))
	for _, service := range []*model.Service{out, in} {
		service.Step = step
		demand.Requests = append(demand.Requests, Request{Service: service, Start: 1001, End: 1600, Count: 4})
	}
	d := newDraft(prepare(demand), 0, 0)
	everything := d.partOf(func(*request) bool { return true })
	inserted := 0
	for range 60 {
		if d.insertWithShifts(t.Context(), everything, false, 0) {
			inserted++
			d.commit()
		} else {
			d.undo()
		}
	}
	assert.GreaterOrEqual(t, inserted, 4)
	for _, path := range slices.Concat(d.paths...) {
		for _, visit := range path {
			assert.Zero(t, visit.Arrive%step+visit.Depart%step, "%+v", path)
		}
	}
}
