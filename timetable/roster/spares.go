package roster

import (
	"slices"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/internal/trains"
)

// A Spare stands in for vehicles that are still out when their station next needs them. It works
// no train of the day, since it has just come in from the day before.
type Spare struct {
	Station   string `json:"station"`
	TrainType string `json:"train_type"`
	Vehicles  int    `json:"vehicles"`
}

// String says the spare in one line.
func (s Spare) String() string { return s.In(language.English) }

// In is [Spare.String] in English or Thai.
func (s Spare) In(tag language.Tag) string {
	p := words.In(tag)
	return p.F("%s needs %d more of %s, since the last trains are not in before the first ones leave again", s.Station, s.Vehicles, s.TrainType)
}

func sparesIn(fleet []trains.NeededVehicle) (spares []Spare) {
	for _, needed := range fleet {
		if !needed.IsSpare {
			continue
		}
		own := Spare{Station: needed.For.Calls[0].Station, TrainType: needed.For.Service.Train.ID}
		at := slices.IndexFunc(spares, func(s Spare) bool {
			return s.Station == own.Station && s.TrainType == own.TrainType
		})
		if at < 0 {
			at = len(spares)
			spares = append(spares, own)
		}
		spares[at].Vehicles++
	}
	return spares
}
