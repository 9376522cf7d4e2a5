package plan

import (
	"math"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/planfiles"
	"github.com/railtime/railtime/internal/table"
)

func (v *validator) checkStations() {
	if len(v.Stations) < 2 {
		v.fail("", "a line needs at least two stations; add them")
	}
	v.stations = v.index(planfiles.Stations, v.stationIDs())
	for i, s := range v.Stations {
		v.at = entry{planfiles.Stations, i}
		if slices.Contains([]string{"id", "train", "weight"}, table.ColumnKey(s.ID)) || strings.HasPrefix(table.Key(s.ID), "opt_") {
			v.fail("id", "%q is kept for a column of the patterns table; choose another id", s.ID)
		}
		v.text("name", s.Name)
		within(v, "km", s.Km, -maxKm, maxKm)
		within(v, "tracks", s.Tracks, 0, maxStationTracks)
		within(v, "tracks_out", s.TracksOut, 0, maxStationTracks)
		within(v, "tracks_in", s.TracksIn, 0, maxStationTracks)
		v.seconds("dwell_s", s.DwellS)
		if (s.Lat == nil) != (s.Lon == nil) {
			v.fail("lat", "only one of lat and lon is given; give both or neither")
		} else if s.Lat != nil {
			within(v, "lat", *s.Lat, -90, 90)
			within(v, "lon", *s.Lon, -180, 180)
		}
	}
	kms := make([]float64, len(v.Stations))
	for i, s := range v.Stations {
		kms[i] = s.Km
	}
	v.steady(planfiles.Stations, kms, 0.001)
}

// steady checks that kilometres rise, or fall, by at least step from each row to the next.
func (v *validator) steady(name string, kms []float64, step float64) {
	rising := 0
	for i := 1; i < len(kms); i++ {
		rising += int(math.Copysign(1, kms[i]-kms[i-1]))
	}
	for i := 1; i < len(kms); i++ {
		if (kms[i]-kms[i-1])*math.Copysign(1, float64(rising)) < step*0.999 {
			v.at = entry{name, i}
			v.fail("km", "km %v follows km %v; kilometres must rise steadily down the table, or fall steadily", kms[i], kms[i-1])
		}
	}
}

func (v *validator) checkSections() {
	seen := map[int]bool{}
	for i, s := range v.Sections {
		v.at = entry{planfiles.Sections, i}
		unsetOrWithin(v, "tracks", s.Tracks, 1, 2)
		unsetOrOneOf(v, "block", s.Block, HeadwayBlock, AbsoluteBlock)
		unsetOrOneOf(v, "signalling", s.Signalling, signallings...)
		unsetOrWithin(v, "block_length_m", s.BlockLengthM, minBlockM, maxBlockM)
		v.seconds("min_headway_s", s.MinHeadwayS)
		from, fromKnown := v.station("from", s.From)
		to, toKnown := v.station("to", s.To)
		switch {
		case !fromKnown || !toKnown:
			continue
		case from != to+1 && to != from+1:
			v.fail("to", "%s and %s are not neighbours; give one row for each pair of neighbouring stations", s.From, s.To)
		case seen[min(from, to)]:
			v.fail("to", "the section %s-%s already has a row; remove one", s.From, s.To)
		}
		seen[min(from, to)] = true
		v.checkSignals("signals_out_km", s.SignalsOutKm, v.Stations[from].Km, v.Stations[to].Km)
		v.checkSignals("signals_in_km", s.SignalsInKm, v.Stations[from].Km, v.Stations[to].Km)
	}
}

func (v *validator) checkSignals(column string, signals []float64, fromKm, toKm float64) {
	for i, km := range signals {
		if between := km > min(fromKm, toKm) && km < max(fromKm, toKm); !between || slices.Contains(signals[:i], km) {
			v.fail(column, "a signal at km %v is twice listed or outside the section; list each once, between km %v and %v", km, fromKm, toKm)
			return
		}
	}
}

func (v *validator) checkProfile() {
	kms := make([]float64, len(v.Profile))
	for i, s := range v.Profile {
		v.at, kms[i] = entry{planfiles.Profile, i}, s.Km
		within(v, "km", s.Km, -maxKm, maxKm)
		unsetOrWithin(v, "speed_kmh", s.SpeedKmh, 1, 1000)
		within(v, "gradient_permille", s.GradientPermille, -500, 500)
	}
	v.steady(planfiles.Profile, kms, 1e-6)
}

func (v *validator) checkTrains() {
	v.index(planfiles.Trains, v.trainIDs())
	efforts := 0
	for i, t := range v.Trains {
		v.at = entry{planfiles.Trains, i}
		within(v, "max_speed_kmh", t.MaxSpeedKmh, 1, 1000)
		within(v, "brake_ms2", t.BrakeMS2, 0.01, 1000)
		unsetOrWithin(v, "accel_ms2", t.AccelMS2, 0.01, 1000)
		within(v, "length_m", t.LengthM, 0, 10_000)
		unsetOrOneOf(v, "class", t.Class, Express, Rapid, Normal)
		within(v, "mass_t", t.MassT, 0, 100_000)
		unsetOrWithin(v, "rotating_mass", t.RotatingMass, 1, 2)
		within(v, "davis_a", t.DavisA, 0, 1e7)
		within(v, "davis_b", t.DavisB, 0, 1e7)
		within(v, "davis_c", t.DavisC, 0, 1e7)
		if len(t.Traction) == 0 && t.AccelMS2 == 0 {
			v.fail("accel_ms2", "the train cannot accelerate; give accel_ms2, or mass_t and rows in the traction table")
		}
		if len(t.Traction) > 0 && t.MassT < 0.001 {
			v.fail("mass_t", "a train with a traction curve needs its mass; give it in tonnes")
		}
		for k, effort := range t.Traction {
			v.at = entry{planfiles.Traction, efforts}
			efforts++
			within(v, "speed_kmh", effort.SpeedKmh, 0, 1000)
			within(v, "force_kn", effort.ForceKN, 0, 100_000)
			if k > 0 && effort.SpeedKmh <= t.Traction[k-1].SpeedKmh {
				v.fail("speed_kmh", "%v km/h follows %v km/h; list each speed of %s once, rising", effort.SpeedKmh, t.Traction[k-1].SpeedKmh, t.ID)
			}
		}
	}
}
