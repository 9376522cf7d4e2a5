package plan

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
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
		v.seconds("junction_gap_s", s.JunctionGapS)
		v.seconds("turnaround_s", s.TurnaroundS)
		within(v, "sidings", *cmp.Or(s.Sidings, new(0)), 0, maxTrainsPerDay)
		if (s.Lat == nil) != (s.Lon == nil) {
			v.fail("lat", "only one of lat and lon is given; give both or neither")
		} else if s.Lat != nil {
			within(v, "lat", *s.Lat, -90, 90)
			within(v, "lon", *s.Lon, -180, 180)
		}
	}
}

// steady checks that kilometres rise, or fall, by at least step from each row to the next.
func (v *validator) steady(kms []float64, step float64, at func(i int) entry) {
	rising := 0
	for i := 1; i < len(kms); i++ {
		rising += int(math.Copysign(1, kms[i]-kms[i-1]))
	}
	for i := 1; i < len(kms); i++ {
		if (kms[i]-kms[i-1])*math.Copysign(1, float64(rising)) < step*0.999 {
			v.at = at(i)
			v.fail("km", "km %v follows km %v; kilometres must rise steadily down the table, or fall steadily", kms[i], kms[i-1])
		}
	}
}

func (v *validator) checkSections() {
	seen := map[int]bool{}
	for i, s := range v.Sections {
		v.at = entry{planfiles.Sections, i}
		unsetOrWithin(v, "tracks", s.Tracks, 1, 4)
		unsetOrOneOf(v, "block", s.Block, HeadwayBlock, AbsoluteBlock)
		unsetOrOneOf(v, "signalling", s.Signalling, signallings...)
		unsetOrWithin(v, "block_length_m", s.BlockLengthM, minBlockM, maxBlockM)
		v.seconds("min_headway_s", s.MinHeadwayS)
		from, fromKnown := v.station("from", s.From)
		to, toKnown := v.station("to", s.To)
		if !fromKnown || !toKnown || v.network == nil {
			continue
		}
		link, joined := v.network.Link(from, to)
		if !joined {
			v.fail("to", "%s and %s are not neighbours; give one row for each pair of neighbouring stations", s.From, s.To)
			continue
		}
		if seen[link.Section] {
			v.fail("to", "the section %s-%s already has a row; remove one", s.From, s.To)
		}
		seen[link.Section] = true
		section := v.network.Sections[link.Section]
		ends := v.network.Lines[section.Line][section.At:]
		v.checkSignals("signals_out_km", s.SignalsOutKm, ends[0].Km, ends[1].Km)
		v.checkSignals("signals_in_km", s.SignalsInKm, ends[0].Km, ends[1].Km)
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
	lines, rows := v.lineIDs(), map[string][]int{}
	for i, s := range v.Profile {
		v.at = entry{planfiles.Profile, i}
		within(v, "km", s.Km, -maxKm, maxKm)
		unsetOrWithin(v, "speed_kmh", s.SpeedKmh, 1, 1000)
		within(v, "gradient_permille", s.GradientPermille, -500, 500)
		switch {
		case s.Line == "" && len(lines) > 1:
			v.fail("line", "the plan has several lines; name the one that these kilometres are on")
		case s.Line == "" && len(lines) == 1:
			s.Line = lines[0]
		case s.Line != "" && !slices.Contains(lines, s.Line):
			v.fail("line", "there is no line %q; %s", s.Line, suggest.Remedy(s.Line, lines))
		}
		rows[s.Line] = append(rows[s.Line], i)
	}
	for _, line := range append(lines, "") {
		var kms []float64
		for _, i := range rows[line] {
			kms = append(kms, v.Profile[i].Km)
		}
		v.steady(kms, 1e-6, func(i int) entry { return entry{planfiles.Profile, rows[line][i]} })
	}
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
		unsetOrOneOf(v, "class", t.Class, Express, Rapid, Normal, Freight)
		within(v, "vehicles", *cmp.Or(t.Vehicles, new(0)), 0, maxTrainsPerDay)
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
