// Package railway is a validated plan made ready for calculation: ids become indices, defaults
// are filled in, routes are found, and running times are worked out on demand. The solver, the
// checker and the exports all take their facts from it, and none of them reads the plan's tables again.
//
// A Network is built for one call into the library, and is not safe for concurrent use.
package railway

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// A Network is a plan with its defaults filled in. A plan with no lines table has one line.
type Network struct {
	Plan *plan.Plan
	// Whole is the plan with all its dates. Date is set while the network serves one of them.
	Whole    *plan.Plan
	Date     plan.Date
	Settings plan.Settings
	Stations []Station
	Sections []Section
	Lines    []Line
	// Services holds each pattern going out and then in, in the order of the plan, and after them those of
	// trains that have no pattern.
	Services []*Service
	Bookings []Booking
	// Trackwork is nil unless the plan has a track layout of its own.
	Trackwork *Trackwork
	// Signalled is true if any section takes its headways from signals.
	Signalled bool

	graph        *topology.Network
	stationIndex map[string]int
	patternIndex map[string]int
	longestM     float64
	planned      int // so many of the Services are the plan's own
	model        *Model
	bookings     map[string]*Booking // of all dates
	own          map[string]*Service
	unsettled    bool // a service has come since the signals were placed
}

// A Line is stations in a row, each with its kilometre.
type Line struct {
	ID     string
	Points []topology.Point
	track  [2][]motion.Stretch // by the Way along it
}

// A Section is the track between two stations, with its rules resolved.
type Section struct {
	topology.Section
	Name                         string
	Uses                         []plan.Direction // of track 1, 2, ...
	Single, Absolute, Reversible bool
	HeadwayS, ClearanceS         int
	// Signalling is [plan.FixedHeadway] unless its headways come from signals.
	Signalling plan.Signalling

	given plan.Section
	// profiled is the line whose kilometres and profile it goes by, and where it is on that.
	profiled struct{ line, at int }
}

// TracksFor lists the section's tracks that take trains of a direction.
func (s *Section) TracksFor(direction plan.Direction) []int { return tracksFor(s.Uses, direction) }

func tracksFor(uses []plan.Direction, direction plan.Direction) (tracks []int) {
	for i, use := range uses {
		if use == plan.Both || use == direction {
			tracks = append(tracks, i+1)
		}
	}
	return tracks
}

// Way is 0 for outbound and 1 for inbound.
func Way(direction plan.Direction) int {
	if direction == plan.In {
		return 1
	}
	return 0
}

// DirectionOf says which way a link runs over its section.
func DirectionOf(link topology.Link) plan.Direction {
	if link.Back {
		return plan.In
	}
	return plan.Out
}

// Survey validates a plan and resolves its track alone. The network has no services.
func Survey(p *plan.Plan) (*Network, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	n := &Network{
		Plan:         p,
		Whole:        p,
		Settings:     cmp.Or(p.Settings, plan.DefaultSettings()),
		stationIndex: map[string]int{},
		patternIndex: map[string]int{},
	}
	for i, s := range p.Stations {
		n.stationIndex[s.ID] = i
	}
	n.addLines()
	n.addSections()
	n.addStations()
	n.addProfiles()
	return n, n.addTrackwork()
}

// New validates a plan and resolves it.
func New(p *plan.Plan) (*Network, error) {
	n, err := Survey(p)
	if err != nil {
		return nil, err
	}
	if err := n.addServices(); err != nil {
		return nil, err
	}
	if err := n.addBookings(); err != nil {
		return nil, err
	}
	n.planned = len(n.Services)
	if n.Settings.EmptyRuns && (n.Settings.Gaps == plan.LayoutGaps || n.Trackwork != nil) {
		n.AddEmptyRuns(n.ServicesInUse()) // the gaps must suit them too
	}
	if n.Settings.Gaps == plan.LayoutGaps {
		n.raiseGaps()
	} else if n.Trackwork != nil {
		n.separateOwnRoutes()
	}
	n.unsettled = true
	n.Settle()
	return n, nil
}

func (n *Network) addLines() {
	lines := n.Plan.Lines
	if len(lines) == 0 {
		lines = []plan.Line{{}}
		for _, s := range n.Plan.Stations {
			lines[0].Points = append(lines[0].Points, plan.Point{Station: s.ID, Km: s.Km})
		}
	}
	points := make([][]topology.Point, len(lines))
	for i, line := range lines {
		for _, point := range line.Points {
			points[i] = append(points[i], topology.Point{
				Station: n.stationIndex[point.Station], Km: point.Km, Turned: point.Turned,
			})
		}
		n.Lines = append(n.Lines, Line{ID: line.ID, Points: points[i]})
	}
	n.graph, _ = topology.New(len(n.Plan.Stations), points)
}

func (n *Network) addSections() {
	const out, in, both = plan.Out, plan.In, plan.Both
	n.Sections = make([]Section, len(n.graph.Sections))
	for _, s := range n.Plan.Sections {
		link, _ := n.Link(n.stationIndex[s.From], n.stationIndex[s.To])
		n.Sections[link.Section].given = s
	}
	for i, joined := range n.graph.Sections {
		s := n.Sections[i].given
		n.Sections[i] = Section{
			Section: joined,
			Name:    n.Plan.Stations[joined.From].ID + "-" + n.Plan.Stations[joined.To].ID,
			given:   s,
			Uses: [][]plan.Direction{
				{both}, {out, in}, {out, in, both}, {out, in, out, in},
			}[cmp.Or(s.Tracks, 2)-1],
			Single:     s.Tracks == 1,
			Absolute:   s.Block == plan.AbsoluteBlock,
			Reversible: s.Reversible,
			HeadwayS:   *cmp.Or(s.MinHeadwayS, &n.Settings.MinHeadwayS),
			ClearanceS: n.Settings.ClearanceS,
			Signalling: plan.FixedHeadway,
		}
		if s.Block != plan.AbsoluteBlock {
			n.Sections[i].Signalling = cmp.Or(s.Signalling, n.Settings.Signalling, plan.FixedHeadway)
		}
		n.Signalled = n.Signalled || n.Sections[i].Signalling != plan.FixedHeadway
	}
}

// Settle places the signals for every service so far.
func (n *Network) Settle() {
	if n.unsettled && n.Signalled {
		n.model = nil
		n.addSignals()
	}
	n.unsettled = false
}

// PatternServices leaves out those of trains that have no pattern.
func (n *Network) PatternServices() []*Service { return n.Services[:2*len(n.Plan.Patterns)] }

// CountsVehicles reports whether the plan limits its vehicles or its sidings, or has them run empty.
func (n *Network) CountsVehicles() bool {
	return n.Settings.EmptyRuns ||
		slices.ContainsFunc(n.Plan.Trains, func(t plan.TrainType) bool { return t.Vehicles != nil }) ||
		slices.ContainsFunc(n.Plan.Stations, func(s plan.Station) bool { return s.Sidings != nil })
}

// Windows are the plan's, or else the hours that its other tables cover.
func (n *Network) Windows() []plan.Window {
	if len(n.Plan.Windows) > 0 {
		return n.Plan.Windows
	}
	var times []plan.Time
	for _, row := range n.Plan.Clockface {
		times = append(times, row.Window.Start, row.Window.End-1)
	}
	for _, booking := range n.Bookings {
		times = append(times, slices.Max(booking.Times),
			booking.Times[slices.IndexFunc(booking.Times, func(t plan.Time) bool { return t >= 0 })])
	}
	var hours []plan.Window
	for hour := 0; times != nil && plan.At(hour, 0) <= slices.Max(times); hour++ {
		if plan.At(hour+1, 0) > slices.Min(times) {
			hours = append(hours, plan.Window{Start: plan.At(hour, 0), End: plan.At(hour+1, 0)})
		}
	}
	return hours
}

// Link returns the link from a station to a neighbour.
func (n *Network) Link(from, to int) (topology.Link, bool) { return n.graph.Link(from, to) }

// IsRow reports whether the railway is a plain row of stations: section i joins stations i and i+1 by one
// track or two, every train runs one way along it, and a station's tracks differ only in their direction.
func (n *Network) IsRow() bool {
	for i, s := range n.Sections {
		if link, _ := n.Link(s.From, s.To); s.From != i || s.To != i+1 || link.Leaves != topology.Second ||
			link.Enters != topology.First ||
			len(s.Uses) > 2 {
			return false
		}
	}
	tracksAreAlike := len(n.Plan.Tracks) == 0 && n.Trackwork == nil
	return len(n.Lines) == 1 && tracksAreAlike && !slices.ContainsFunc(n.Services, func(s *Service) bool {
		return slices.ContainsFunc(s.Calls, func(c Call) bool { return c.Heading != s.Direction })
	})
}
