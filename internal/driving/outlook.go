package driving

import (
	"math"

	"github.com/railtime/railtime/internal/driving/duty"
)

// An outlook is when each leg would start and end on the model, if the legs took their track in some order.
// Unlike a timetable, it knows that a route is reserved whole, and how fast a late loco can run.
type outlook struct {
	startS, endS map[duty.Key]float64
	// lateS sums the lateness of the arrivals.
	lateS float64
}

func (d *day) outlookOf(order []*duty.Leg) outlook {
	o := outlook{startS: map[duty.Key]float64{}, endS: map[duty.Key]float64{}}
	freeS := make([]float64, len(d.model.Elements))
	var arrivedS []float64
	for _, v := range d.c.vehicles {
		arrivedS = append(arrivedS, v.arrivedS)
	}
	for _, leg := range order {
		v := d.c.vehicles[leg.Loco]
		startS := max(d.c.nowS, d.departureS(leg, arrivedS[leg.Loco]+float64(leg.StandS)/d.rate-graceS))
		for _, element := range leg.Elements {
			startS = max(startS, freeS[element])
		}
		endS := max(d.arrivalS(leg), startS+leg.LengthM/v.topMS()+startAndStopS)
		runM := 0.0
		if d.byKey[leg.Key].stage == underWay {
			startS = d.c.nowS
			endS = v.forecastS()
			runM = v.FrontM() - v.originM
		}
		// The train runs evenly over what is left of the leg, and frees each element behind its tail.
		tailPassesS := func(frontM float64) float64 {
			share := (frontM + v.loco.LengthM - runM) / math.Max(leg.LengthM-runM, restartM)
			return startS + min(share, 1)*(endS-startS)
		}
		freeS[leg.From] = tailPassesS(0)
		frontM := 0.0
		for _, element := range leg.Elements {
			frontM += d.model.Track.Elements[element].LengthM
			freeS[element] = tailPassesS(frontM)
		}
		arrivedS[leg.Loco] = endS
		o.startS[leg.Key] = startS
		o.endS[leg.Key] = endS
		o.lateS += endS - d.arrivalS(leg)
	}
	return o
}
