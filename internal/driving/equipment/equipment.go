// Package equipment makes a plan's locos, sensors and tags ready for a controller or an emulator.
package equipment

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/railway/trackplan"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/plan"
)

// RestMS is the speed under which a loco with no power stands still.
const RestMS = 0.005

// A Model is a model railway.
type Model struct {
	*interlocking.Own
	// Locos are in the order of the plan's table.
	Locos []Loco
	// Sensed lists the elements that have a sensor, and Worked the points that have an address.
	Sensed, Worked []int
	UsesTags       bool

	tagged map[string]int
}

// A Loco is the model that works one vehicle.
type Loco struct {
	plan.Loco
	Speeds Speeds
	// Start leads forward.
	Start trackplan.Step
	// RadioAddress is 0 if it reads no tags.
	RadioAddress uint64
}

// Of returns the model railway of a plan, or an error that says what the plan lacks.
func Of(rail *railway.Network) (*Model, error) {
	own, err := interlocking.OwnOf(rail)
	if err != nil {
		return nil, err
	}
	if len(rail.Plan.Locos) == 0 {
		return nil, railway.InputError("the plan has no locos; add the tables locos and speeds, " +
			"as the example teaching has them")
	}
	if !cmp.Or(rail.Plan.Settings, plan.DefaultSettings()).ModelRailway {
		return nil, railway.InputError("the layout is a full-size railway's; " +
			"give it a model's lengths, and set model_railway to yes")
	}
	m := &Model{Own: own, tagged: map[string]int{}}
	for e, element := range own.Track.Elements {
		if element.Sensor != 0 {
			m.Sensed = append(m.Sensed, e)
		}
		if element.Address != 0 {
			m.Worked = append(m.Worked, e)
		}
		if element.Tag != "" {
			m.tagged[tagKey(element.Tag)] = e
		}
	}
	for _, row := range rail.Plan.Locos {
		loco, err := m.locoOf(row)
		if err != nil {
			return nil, err
		}
		m.Locos = append(m.Locos, loco)
		m.UsesTags = m.UsesTags || (loco.RadioAddress != 0 && len(m.tagged) > 0)
	}
	return m, nil
}

func (m *Model) locoOf(row plan.Loco) (Loco, error) {
	loco := Loco{Loco: row, Speeds: speedsOf(m.Rail.Plan.Speeds, row.Vehicle)}
	loco.RadioAddress, _ = strconv.ParseUint(row.Radio, 16, 64) // the plan is valid, so only an empty cell fails
	start := m.Track.ElementNamed(row.Start)
	element := &m.Track.Elements[start]
	if element.Kind != trackplan.Plain || element.LengthM <= row.LengthM {
		return loco, railway.InputError("vehicle %s starts on %s; give it a start that is plain track, "+
			"and longer than its %v m", row.Vehicle, row.Start, row.LengthM)
	}
	forward := m.Track.PortTowards(start, m.Track.ElementNamed(row.Facing)).End
	loco.Start = trackplan.Step{Element: start, In: element.Exits(forward)[0], Out: forward}
	return loco, nil
}

// LocoOf returns the index of a vehicle's loco, or an error that suggests another name.
func (m *Model) LocoOf(vehicle string) (int, error) {
	var names []string
	for i, loco := range m.Locos {
		if table.Key(loco.Vehicle) == table.Key(vehicle) {
			return i, nil
		}
		names = append(names, loco.Vehicle)
	}
	return 0, railway.InputError("the locos table has no vehicle %q; add a row for it, or %s",
		vehicle, suggest.Remedy(vehicle, names))
}

// LocoWithRadio returns the index of the loco that has a radio, or -1.
func (m *Model) LocoWithRadio(address uint64) int {
	return slices.IndexFunc(m.Locos, func(loco Loco) bool { return loco.RadioAddress == address && address != 0 })
}

// ElementWithTag returns the element whose tag a radio has sent, as its bytes or as text.
func (m *Model) ElementWithTag(data []byte) (element int, isKnown bool) {
	if element, isKnown = m.tagged[tagKey(hex.EncodeToString(data))]; isKnown {
		return element, true
	}
	element, isKnown = m.tagged[tagKey(string(data))]
	return element, isKnown
}

// tagKey drops what readers put between and after a tag's digits.
func tagKey(tag string) string {
	return strings.ToUpper(strings.NewReplacer(" ", "", ":", "", "-", "", "\r", "", "\n", "", "\x00", "").Replace(tag))
}

// TagData returns what a radio sends for a tag: its bytes if it is hexadecimal, and else its text.
func TagData(tag string) []byte {
	if data, err := hex.DecodeString(tagKey(tag)); err == nil {
		return data
	}
	return []byte(tag)
}

// ReaderBehindM is how far the tag reader rides behind the end that leads.
func (l *Loco) ReaderBehindM(isForward bool) float64 {
	if isForward {
		return l.ReaderM
	}
	return l.LengthM - l.ReaderM
}

// UnworkedPoints returns points with no address whose branch a route needs, or None. Such points lie straight.
func (m *Model) UnworkedPoints(route int) int {
	for _, setting := range m.Routes[route].Points {
		if setting.Position == interlocking.Branch && m.Track.Elements[setting.Element].Address == 0 {
			return setting.Element
		}
	}
	return trackplan.None
}
