package railway

import (
	"math"
	"slices"
	"sort"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// sign is +1 where kilometres rise in a direction along the line, and -1 where they fall.
func (l *Line) sign(direction plan.Direction) float64 {
	if (l.Points[1].Km > l.Points[0].Km) == (direction == plan.Out) {
		return 1
	}
	return -1
}

// PositionM turns a kilometre of the line into metres that rise in a direction along it.
func (l *Line) PositionM(km float64, direction plan.Direction) float64 {
	return km * 1000 * l.sign(direction)
}

// addProfiles gives each section the first of its lines that has a profile.
func (n *Network) addProfiles() {
	for i := range n.Sections {
		section := &n.Sections[i]
		section.profiled.line = section.Line
		section.profiled.at = section.At
	}
	for i := range n.Lines {
		line := &n.Lines[i]
		rows := slices.DeleteFunc(slices.Clone(n.Plan.Profile), func(s plan.Stretch) bool {
			return s.Line != "" && s.Line != line.ID
		})
		if len(rows) == 0 {
			continue
		}
		line.addTrack(rows)
		for at, point := range line.Points[1:] {
			link, _ := n.Link(line.Points[at].Station, point.Station)
			if profiled := &n.Sections[link.Section].profiled; n.Lines[profiled.line].track[0] == nil {
				profiled.line = i
				profiled.at = at
			}
		}
	}
}

func (l *Line) addTrack(rows []plan.Stretch) {
	along := plan.Out // the direction in which the rows are listed
	if len(rows) > 1 && l.PositionM(rows[1].Km, plan.Out) < l.PositionM(rows[0].Km, plan.Out) {
		along = plan.In
	}
	for _, direction := range plan.Both.Each() {
		var track []motion.Stretch
		for i, row := range rows {
			stretch := motion.Stretch{
				FromM:            l.PositionM(row.Km, direction),
				SpeedKmh:         row.SpeedKmh,
				GradientPermille: row.GradientPermille,
			}
			if direction == plan.In {
				stretch.GradientPermille = -row.GradientPermille
			}
			if direction != along {
				stretch.FromM = math.Inf(-1)
				if i+1 < len(rows) {
					stretch.FromM = l.PositionM(rows[i+1].Km, direction)
				}
			}
			track = append(track, stretch)
		}
		if direction != along {
			slices.Reverse(track)
			track = append(track, motion.Stretch{FromM: l.PositionM(rows[0].Km, direction)})
		}
		l.track[Way(direction)] = track
	}
}

// A bearing places a leg on a line: its positions are the line's, in a direction, plus an offset.
type bearing struct {
	line      *Line
	direction plan.Direction
	offsetM   float64
}

// bearingOf returns a link's place on a line that has its section from one of its points, and its two kilometres.
func bearingOf(line *Line, at int, link topology.Link) (b bearing, fromKm, toKm float64) {
	one := line.Points[at]
	other := line.Points[at+1]
	if one.Station != link.From {
		return bearing{line: line, direction: plan.In}, other.Km, one.Km
	}
	return bearing{line: line, direction: plan.Out}, line.Points[at].Km, line.Points[at+1].Km
}

func (b bearing) positionM(km float64) float64 { return b.line.PositionM(km, b.direction) + b.offsetM }

// layOut gives a service's calls their positions, and joins up the limits and gradients that it meets.
// The track behind its origin counts too, since the train's rear is on it.
func (s *Service) layOut() {
	var last bearing
	lastKm := 0.0
	for leg, link := range s.Links {
		profiled := s.network.Sections[link.Section].profiled
		b, fromKm, toKm := bearingOf(&s.network.Lines[profiled.line], profiled.at, link)
		switch at := &s.Calls[leg].PositionM; {
		case leg == 0:
			*at, s.track = b.positionM(fromKm), b.line.track[Way(b.direction)]
		case b.line == last.line && b.direction == last.direction && fromKm == lastKm:
			b = last
		default:
			b.offsetM = *at - b.positionM(fromKm)
			s.track = splice(s.track, b, *at)
		}
		s.Calls[leg+1].PositionM = b.positionM(toKm)
		s.bearings = append(s.bearings, b)
		last = b
		lastKm = toKm
	}
}

// splice returns a track as it is up to a position, and as a line has it from there on.
func splice(track []motion.Stretch, b bearing, atM float64) []motion.Stretch {
	onward := b.line.track[Way(b.direction)]
	if track == nil && onward == nil {
		return nil
	}
	spliced := append(slices.DeleteFunc(slices.Clone(track), func(s motion.Stretch) bool { return s.FromM >= atM }),
		motion.Stretch{FromM: atM})
	for _, stretch := range onward {
		stretch.FromM += b.offsetM
		if stretch.FromM > atM {
			spliced = append(spliced, stretch)
		} else {
			stretch.FromM = atM
			spliced[len(spliced)-1] = stretch
		}
	}
	return spliced
}

// trackFrom returns the limits and gradients for a run that starts at a position. Once a train has reversed, its
// rear does not follow it over the way by which it came, so it sets off like a train that starts there.
func (s *Service) trackFrom(positionM float64) []motion.Stretch {
	for call, at := range slices.Backward(s.Calls[:len(s.Links)]) {
		if at.Heading != plan.Both || at.PositionM > positionM {
			continue
		}
		onward := s.bearings[call]
		var track []motion.Stretch
		for _, stretch := range onward.line.track[Way(onward.direction)] {
			stretch.FromM += onward.offsetM
			if stretch.FromM < at.PositionM {
				track = append(track, stretch)
			}
		}
		ahead := splitAt(slices.Clone(s.track), at.PositionM)
		return append(track, slices.DeleteFunc(ahead, func(s motion.Stretch) bool { return s.FromM < at.PositionM })...)
	}
	return s.track
}

// Track returns the limits and gradients as the service meets them.
func (s *Service) Track() []motion.Stretch { return s.track }

// Km turns a position on the route into the kilometre of the line that it is on.
func (s *Service) Km(positionM float64) float64 {
	leg := sort.Search(len(s.Links)-1, func(leg int) bool { return s.Calls[leg+1].PositionM >= positionM })
	b := s.bearings[leg]
	return (positionM-b.offsetM)/1000*b.line.sign(b.direction) + 0 // adding zero turns -0 into 0
}
