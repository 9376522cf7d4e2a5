package testkit

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/railtime/railtime/plan"
)

// A trackLayer lays one or two lines from left to right.
type trackLayer struct {
	*plan.Plan
	t *rapid.T
	// tips holds the last element of each line, and the end at which it goes on.
	tips []tip
}

type tip struct {
	element int
	end     byte
}

// RandomLayout returns a plan whose own layout has the whole line, with loops, crossovers and block signals at random.
func RandomLayout(t *rapid.T) *plan.Plan {
	lines := Pick(t, "lines", 1, 2)
	p := Simple(Pick(t, "stations", "AB", "ABC", "ABCD"), lines)
	p.Settings.ModelRailway = rapid.Bool().Draw(t, "model")
	p.Settings.MaxExtraS = 1800
	p.Windows = []plan.Window{{Start: plan.At(8, 0), End: plan.At(10, 0)}}
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{Pick(t, "trains", 2, 6)}}}
	l := &trackLayer{Plan: p, t: t, tips: make([]tip, lines)}
	for line := range l.tips {
		l.tips[line].element = -1
	}
	for station := range p.Stations {
		if station > 0 {
			l.addSection()
		}
		l.addStation(&p.Stations[station])
	}
	return p
}

func (l *trackLayer) add(lengthM float64) int {
	l.Elements = append(l.Elements, plan.Element{ID: fmt.Sprint("T", len(l.Elements)+1), LengthM: lengthM})
	return len(l.Elements) - 1
}

func (l *trackLayer) join(one, other tip) {
	for _, pair := range [][2]tip{{one, other}, {other, one}} {
		e := &l.Elements[pair[0].element]
		*map[byte]*string{'a': &e.A, 'b': &e.B, 'c': &e.C}[pair[0].end] = l.Elements[pair[1].element].ID
	}
}

// extend adds an element to a line. It is entered at one end, and the line goes on from the other.
func (l *trackLayer) extend(line int, lengthM float64, in, out byte) int {
	element := l.add(lengthM)
	if l.tips[line].element >= 0 {
		l.join(l.tips[line], tip{element, in})
	}
	l.tips[line] = tip{element, out}
	return element
}

func (l *trackLayer) addSignal(element int, towards string) {
	id := fmt.Sprint("S", len(l.Signals)+1)
	l.Signals = append(l.Signals, plan.Signal{ID: id, Element: l.Elements[element].ID, Towards: towards})
}

func (l *trackLayer) addStation(station *plan.Station) {
	var platforms [2][]int
	for line := range l.tips {
		l.extend(line, 250, 'a', 'b')
		if rapid.Bool().Draw(l.t, "loop") || len(l.tips) == 1 {
			first := l.extend(line, 50, 'a', 'b')
			platforms[line] = []int{l.extend(line, 500, 'a', 'b'), l.add(500)}
			l.join(tip{first, 'c'}, tip{platforms[line][1], 'a'})
			l.join(tip{l.extend(line, 50, 'b', 'a'), 'c'}, tip{platforms[line][1], 'b'})
		} else {
			platforms[line] = []int{l.extend(line, 500, 'a', 'b')}
		}
		l.extend(line, 250, 'a', 'b')
	}
	*station = plan.Station{ID: station.ID, Km: station.Km, TracksOut: len(platforms[0]), TracksIn: len(platforms[1])}
	if len(l.tips) == 1 {
		*station = plan.Station{ID: station.ID, Km: station.Km, Tracks: len(platforms[0])}
	}
	for track, platform := range append(platforms[0], platforms[1]...) {
		l.Elements[platform].Station = station.ID
		l.Elements[platform].Track = track + 1
		l.addSignal(platform, l.Elements[platform].A)
		l.addSignal(platform, l.Elements[platform].B)
	}
}

func (l *trackLayer) addSection() {
	for range Pick(l.t, "blocks", 1, 2, 3) {
		for line := range l.tips {
			before := l.extend(line, Pick(l.t, "length", 400.0, 1500), 'a', 'b')
			after := l.extend(line, 150, 'a', 'b')
			hasSignal := rapid.Bool().Draw(l.t, "signal")
			if hasSignal && line == 0 {
				l.addSignal(before, l.Elements[after].ID)
			}
			if hasSignal && line == len(l.tips)-1 {
				l.addSignal(after, l.Elements[before].ID)
			}
		}
		if len(l.tips) == 2 && rapid.Bool().Draw(l.t, "crossover") {
			facing := Pick(l.t, "facing line", 0, 1)
			l.join(tip{l.extend(facing, 50, 'a', 'b'), 'c'}, tip{l.extend(1-facing, 50, 'b', 'a'), 'c'})
		}
	}
}
