package roster

import (
	"cmp"
	"math"
	"slices"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// An EmptyRun moves vehicles from where they end the day to where others start it.
type EmptyRun struct {
	From      string `json:"from"`
	To        string `json:"to"`
	TrainType string `json:"train_type"`
	Vehicles  int    `json:"vehicles"`
}

// String says the run in one line.
func (e EmptyRun) String() string { return e.In(language.English) }

// In is [EmptyRun.String] in English or Thai.
func (e EmptyRun) In(tag language.Tag) string {
	p := words.In(tag)
	return p.F("%d of %s must run empty from %s to %s for the next morning", e.Vehicles, e.TrainType, e.From, e.To)
}

// emptyRuns pairs the stations that gain vehicles with those that lose them, the nearest first.
func emptyRuns(rail *railway.Network, running []trains.Train, duties []duty) (runs []EmptyRun) {
	gain, types := map[pool]int{}, map[string]plan.TrainType{}
	for _, duty := range duties {
		first, last := &running[duty[0]], &running[duty[len(duty)-1]]
		types[first.Service.Train.ID] = first.Service.Train
		gain[pool{first.Station(0), first.Service.Train.ID}]--
		gain[pool{last.Station(last.Last()), first.Service.Train.ID}]++
	}
	type pair struct {
		from, to pool
		metres   float64
	}
	var pairs []pair
	for from := range gain {
		for to := range gain {
			if gain[from] > 0 && gain[to] < 0 && from.trainType == to.trainType {
				own := pair{from, to, math.Inf(1)} // for a way with a reversal
				if way := rail.NonStop(types[from.trainType], from.station, to.station); way != nil {
					own.metres = way.Calls[len(way.Calls)-1].PositionM - way.Calls[0].PositionM
				}
				pairs = append(pairs, own)
			}
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int {
		return cmp.Or(cmp.Compare(a.metres, b.metres), a.from.station-b.from.station, a.to.station-b.to.station, cmp.Compare(a.from.trainType, b.from.trainType))
	})
	for _, p := range pairs {
		if vehicles := min(gain[p.from], -gain[p.to]); vehicles > 0 {
			gain[p.from], gain[p.to] = gain[p.from]-vehicles, gain[p.to]+vehicles
			runs = append(runs, EmptyRun{rail.Stations[p.from.station].ID, rail.Stations[p.to.station].ID, p.from.trainType, vehicles})
		}
	}
	return runs
}
