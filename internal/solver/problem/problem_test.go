package problem_test

import (
	"testing"

	"github.com/railtime/railtime/internal/solver/internal/toy"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
	"github.com/stretchr/testify/assert"
)

// outAndBack has one vehicle arrive at 1200 and leave again at 1500, and a third train that is linked to nothing.
func outAndBack(keepsTrack bool) *problem.Problem {
	network, out, in := toy.SingleTrack()
	return &problem.Problem{
		Network:     network,
		Trains:      []problem.Train{toy.Train(out, 1000, 0), toy.Train(out, 3000, 0), toy.Train(in, 1500, 0)},
		Turnarounds: []problem.Turnaround{{From: 0, To: 2, Seconds: 300, KeepsTrack: keepsTrack}},
	}
}

func brokenLinks(p *problem.Problem, paths []model.Path) (broken int) {
	for _, link := range p.AllLinks() {
		if !link.IsKeptBy(paths) {
			broken++
		}
	}
	return broken
}

func TestATurnaroundIsExactToTheSecond(t *testing.T) {
	p := outAndBack(false)
	paths := p.Given()
	assert.Equal(t, 0, brokenLinks(p, paths))
	paths[0] = paths[0].Shifted(1)
	assert.Equal(t, 1, brokenLinks(p, paths))
}

func TestAVehicleThatKeepsItsTrackHandsItOverInOneMoment(t *testing.T) {
	p := outAndBack(true)
	for freedAt, broken := range map[int]int{1499: 1, 1500: 0, 1501: 1} {
		p.Trains[0].Path[2].Depart = freedAt
		assert.Equal(t, broken, brokenLinks(p, p.Given()), freedAt)
	}
}

func TestALinkToThePastIsLeftOut(t *testing.T) {
	p := outAndBack(false)
	p.Now = 1501
	assert.Empty(t, p.AllLinks())
}

func TestAPartKeepsOnlyTheLinksWithinIt(t *testing.T) {
	p := outAndBack(false)
	assert.Equal(t, []problem.Turnaround{{From: 0, To: 1, Seconds: 300}}, p.Only([]problem.TrainID{0, 2}).Turnarounds)
	assert.Empty(t, p.Only([]problem.TrainID{1, 2}).Turnarounds)
}
