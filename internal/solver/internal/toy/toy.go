// Package toy is a railway for the solver's tests, small enough to work out by hand.
package toy

import (
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/solver/problem"
)

// SingleTrack returns three stations of two tracks, and a service each way that stops at them all.
// A leg takes 100 s and a stop none. Opposing trains keep 10 s apart, and following ones 50 s.
func SingleTrack() (network *model.Network, out, in *model.Service) {
	network = &model.Network{}
	services := [2]*model.Service{{Weight: 1}, {Weight: 1}}
	both := []bool{true, true}
	for i := range 3 {
		network.Stations = append(network.Stations, model.Station{Kinds: []int{0, 0}, PlatformGap: 1})
		for way, station := range []int{i, 2 - i} {
			services[way].Calls = append(services[way].Calls, model.Call{
				Station: station, Stop: true, CanHold: true, MayPass: both, MayStand: both,
			})
		}
	}
	for i := range model.LaneID(2) {
		network.Lanes = append(network.Lanes, model.Lane{
			Section: int(i), Group: i, BothWays: true, Headway: 50, Clearance: 10,
		})
		for way, lane := range []model.LaneID{i, 1 - i} {
			services[way].Legs = append(services[way].Legs, model.Leg{
				Lanes: []model.LaneID{lane}, Way: model.Way(way), Leaves: model.NoMove, Enters: model.NoMove,
				NearFrom: int(i) + 1, NearTo: int(i), Runs: [][]model.Run{{{Seconds: 100, Tail: 1}}},
			})
		}
	}
	return network, services[0], services[1]
}

// Train runs a service unhindered from a time, on one track throughout. Only its last arrival counts.
func Train(service *model.Service, leaves, track int) problem.Train {
	train := problem.Train{Trip: model.Trip{Service: service, Path: service.Unhindered(leaves)}}
	for i := range train.Path {
		train.Path[i].Track = track
		train.Terms = append(train.Terms, problem.Terms{Planned: train.Path[i], NotBefore: train.Path[i].Depart})
	}
	train.Terms[len(train.Terms)-1].Weight = 1
	return train
}
