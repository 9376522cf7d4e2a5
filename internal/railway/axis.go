package railway

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// An Axis is stations in a row, along which trains are drawn or listed: a line, or a pattern's route.
type Axis struct {
	Name     string
	Stations []int
	Km       []float64
}

// Axes lists the lines.
func (n *Network) Axes() (axes []Axis) {
	for _, line := range n.Lines {
		axis := Axis{Name: line.ID}
		for _, point := range line.Points {
			axis.Stations = append(axis.Stations, point.Station)
			axis.Km = append(axis.Km, point.Km)
		}
		axes = append(axes, axis)
	}
	return axes
}

// Axis is the service's route, with kilometres from its origin.
func (s *Service) Axis() Axis {
	axis := Axis{Name: s.Pattern, Stations: s.stations()}
	for _, call := range s.Calls {
		axis.Km = append(axis.Km, (call.PositionM-s.Calls[0].PositionM)/1000)
	}
	return axis
}

// Axis finds a line, or else a pattern's route going out. With no name it is the first line.
func (n *Network) Axis(name string) (Axis, error) {
	var names []string
	for _, axis := range n.Axes() {
		if name == "" || table.Key(axis.Name) == table.Key(name) {
			return axis, nil
		}
		if axis.Name != "" {
			names = append(names, axis.Name)
		}
	}
	if service, err := n.Service(name, plan.Out); err == nil {
		return service.Axis(), nil
	}
	for _, pattern := range n.Plan.Patterns {
		names = append(names, pattern.ID)
	}
	return Axis{}, InputError("there is no line or pattern %q; %s", name, suggest.Remedy(name, names))
}

// Title names an axis by its ends, after its own name if it has one.
func (n *Network) Title(a Axis) string {
	ends := n.Stations[a.Stations[0]].Label() + " – " + n.Stations[a.Stations[len(a.Stations)-1]].Label()
	if a.Name == "" || a.Name == ends {
		return ends
	}
	return a.Name + ": " + ends
}

// Name names the whole railway.
func (n *Network) Name(p words.Printer) string {
	if n.Settings.Name != "" {
		return n.Settings.Name
	}
	if len(n.Lines) == 1 {
		return n.Title(n.Axes()[0])
	}
	return p.F("Network of %d lines and %d stations", len(n.Lines), len(n.Stations))
}

// Along is how far down the axis one of its stations is, from 0 to 1.
func (a Axis) Along(row int) float64 {
	return math.Abs((a.Km[row] - a.Km[0]) / (a.Km[len(a.Km)-1] - a.Km[0]))
}

// Reversed returns the axis from its other end.
func (a Axis) Reversed() Axis {
	a.Stations = slices.Clone(a.Stations)
	a.Km = slices.Clone(a.Km)
	slices.Reverse(a.Stations)
	slices.Reverse(a.Km)
	return a
}

// Pieces lists the parts of a service's route that run along the axis, either way.
func (a Axis) Pieces(s *Service) []Stretch {
	return slices.DeleteFunc(sharedStretches(s.stations(), a.Stations), func(piece Stretch) bool {
		return piece.Calls == 1
	})
}

func (s *Service) stations() []int {
	stations := make([]int, len(s.Calls))
	for i, call := range s.Calls {
		stations[i] = call.Station
	}
	return stations
}

// A Stretch is so many successive calls at which a route is at the same stations as another, or as
// an axis. If they are Opposing, the other's calls count down.
type Stretch struct {
	Call, Other, Calls int
	Opposing           bool
}

// OtherCall returns the other's call at the station of one of this route's.
func (s Stretch) OtherCall(call int) int {
	if s.Opposing {
		return s.Other - (call - s.Call)
	}
	return s.Other + call - s.Call
}

// Shared lists the longest stretches that two services share, in this one's order. A station that
// they share with no section beside it is a stretch of one call.
func (s *Service) Shared(other *Service) []Stretch {
	stretches, known := s.shared[other]
	if !known {
		stretches = sharedStretches(s.stations(), other.stations())
		for i, own := range stretches {
			stretches[i].Opposing = own.Opposing ||
				(own.Calls == 1 && s.Calls[own.Call].Heading != other.Calls[own.Other].Heading)
		}
		s.shared[other] = stretches
	}
	return stretches
}

func sharedStretches(one, other []int) (stretches []Stretch) {
	at := map[int][]int{}
	for j, station := range other {
		at[station] = append(at[station], j)
	}
	goesOn := func(i, j, step int) bool {
		return i >= 0 && i+1 < len(one) && min(j, j+step) >= 0 && max(j, j+step) < len(other) && one[i] == other[j] &&
			one[i+1] == other[j+step]
	}
	for i, station := range one {
		for _, j := range at[station] {
			alone := true
			for _, step := range []int{1, -1} {
				own := Stretch{i, j, 1, step < 0}
				if goesOn(i-1, j-step, step) {
					alone = false
					continue
				}
				for goesOn(i+own.Calls-1, own.OtherCall(i+own.Calls-1), step) {
					own.Calls++
				}
				if own.Calls > 1 {
					stretches = append(stretches, own)
					alone = false
				}
			}
			if alone {
				stretches = append(stretches, Stretch{i, j, 1, false})
			}
		}
	}
	return stretches
}
