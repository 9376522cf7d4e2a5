package railway

import (
	"slices"

	"github.com/railtime/railtime/internal/railway/blocking"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/plan"
)

// A Model is the railway in the solver's terms.
type Model struct {
	Network *model.Network

	railway   *Network
	firstLane []model.LaneID // by section
	kinds     map[*blocking.Stairway]int
	services  map[serviceKey]*model.Service
}

type serviceKey struct {
	service *Service
	pace    Pace
}

// Model converts the railway, once.
func (n *Network) Model() *Model {
	if n.model != nil {
		return n.model
	}
	m := &Model{
		Network:  &model.Network{},
		railway:  n,
		kinds:    map[*blocking.Stairway]int{},
		services: map[serviceKey]*model.Service{},
	}
	for i := range n.Stations {
		station := model.Station{Kinds: n.trackKinds(i), PlatformGap: n.Stations[i].PlatformGapS}
		station.Gaps, station.LongestGap = n.Stations[i].moveGaps()
		m.Network.Stations = append(m.Network.Stations, station)
	}
	for i, s := range n.Sections {
		first := model.LaneID(len(m.Network.Lanes))
		m.firstLane = append(m.firstLane, first)
		for _, use := range s.Uses {
			lane := model.Lane{
				Section:   i,
				Group:     first,
				BothWays:  use == plan.Both,
				Absolute:  s.Absolute,
				Headway:   s.HeadwayS,
				Clearance: s.ClearanceS,
			}
			if !slices.Contains(s.Uses, plan.Both) {
				lane.Group += model.LaneID(Way(use))
			}
			m.Network.Lanes = append(m.Network.Lanes, lane)
		}
	}
	n.model = m
	if n.Signalled {
		m.addSignals()
	}
	return m
}

// trackKinds ranks a station's tracks so that a search takes first those that fewest others could use:
// one-way before shared, and then the shorter, and those with no platform.
func (n *Network) trackKinds(station int) []int {
	s := &n.Stations[station]
	kinds := make([]int, len(s.Uses))
	for i, track := range s.Tracks {
		fitting := 0
		for _, train := range n.Plan.Trains {
			if track.LengthM == 0 || track.LengthM >= train.LengthM {
				fitting++
			}
		}
		use := slices.Index([]plan.Direction{plan.Out, plan.In, plan.Both}, s.Uses[i])
		kinds[i] = 2 * (use*(len(n.Plan.Trains)+1) + fitting)
		if !track.NoPlatform {
			kinds[i]++
		}
		if n.HasOwnLayout(station) {
			kinds[i] = kinds[i]*len(kinds) + n.reachKind(station, i+1)
		}
	}
	return kinds
}

func (m Move) index() model.Move {
	if m.Leaves {
		return model.Move(2*m.Link + 1)
	}
	return model.Move(2 * m.Link)
}

// MoveOf is the inverse of the solver's numbering of a station's moves.
func MoveOf(index model.Move) Move { return Move{int(index) / 2, index%2 == 1} }

// GapS returns what keeps one train's move behind another's: as an opposing arrival, and at the junction.
// It is the one statement of those rules, but for the checker's.
func (s *Station) GapS(first, second Move) (arrivalS, junctionS int) {
	sameEnd := s.Links[first.Link].Leaves == s.Links[second.Link].Leaves
	if !first.Leaves && !second.Leaves && !sameEnd {
		arrivalS = s.ArrivalGapS
	}
	junctionS, given := s.Separations[[2]Move{first, second}]
	if !given && sameEnd && first.Link != second.Link {
		junctionS = s.JunctionS
	}
	return arrivalS, junctionS
}

func (s *Station) moveGaps() (gaps [][]int, longest int) {
	gaps = make([][]int, 2*len(s.Links))
	for first := range model.Move(len(gaps)) {
		for second := range model.Move(len(gaps)) {
			// Two moves in one second are in both orders.
			gap := max(max(s.GapS(MoveOf(first), MoveOf(second))), min(max(s.GapS(MoveOf(second), MoveOf(first))), 1))
			gaps[first] = append(gaps[first], gap)
			longest = max(longest, gap)
		}
	}
	if longest == 0 {
		return nil, 0
	}
	return gaps, longest
}

func (m *Model) move(station, neighbour int, leaves bool) model.Move {
	move := m.railway.Stations[station].Move(neighbour, leaves).index()
	gaps := m.Network.Stations[station].Gaps
	if gaps == nil || slices.Max(gaps[move]) == 0 {
		return model.NoMove
	}
	return move
}

// addSignals tabulates the headway between every two runs over each signalled section.
func (m *Model) addSignals() {
	stairways := make([][2][]*blocking.Stairway, len(m.railway.Sections))
	for _, service := range m.railway.Services {
		if service.Err != nil {
			continue
		}
		for leg, ways := range service.Legs() {
			list := &stairways[service.Section(leg)][Way(service.Over(leg))]
			for _, run := range slices.Concat(ways.Runs...) {
				if run.Stairway != nil {
					m.kinds[run.Stairway], *list = len(*list), append(*list, run.Stairway)
				}
			}
		}
	}
	for section, ways := range stairways {
		signals := [2]*model.Signals{tabulate(ways[0]), tabulate(ways[1])}
		for track := range m.railway.Sections[section].Uses {
			m.Lane(section, track+1).Signals = signals
		}
	}
}

func tabulate(stairways []*blocking.Stairway) *model.Signals {
	if stairways == nil {
		return nil
	}
	signals := &model.Signals{}
	for _, leader := range stairways {
		row := make([]model.Headway, len(stairways))
		for i, follower := range stairways {
			headway := blocking.Between(leader, follower)
			row[i] = model.Headway{Enter: headway.EnterS, Leave: headway.LeaveS, LostPermille: headway.SlowPermille}
			signals.Longest = max(signals.Longest, headway.EnterS, headway.LeaveS)
		}
		signals.Least = append(signals.Least, leader.LeastS)
		signals.Between = append(signals.Between, row)
	}
	return signals
}

func (m *Model) laneID(section, track int) model.LaneID {
	return m.firstLane[section] + model.LaneID(track-1)
}

// Lane returns one track of a section, counted from 1.
func (m *Model) Lane(section, track int) *model.Lane {
	return &m.Network.Lanes[m.laneID(section, track)]
}

// Service converts a service, with its running times at a pace. With the allowance it is rounded too.
func (m *Model) Service(s *Service, pace Pace) *model.Service {
	if known, ok := m.services[serviceKey{s, pace}]; ok {
		return known
	}
	service := &model.Service{Weight: s.Weight, Calls: make([]model.Call, len(s.Calls))}
	service.Stock = slices.IndexFunc(m.railway.Plan.Trains, func(t plan.TrainType) bool { return t.ID == s.Train.ID })
	if pace == WithAllowance {
		service.Step = m.railway.Step()
	}
	for i, call := range s.Calls {
		marks := func(stands bool) []bool {
			marked := make([]bool, len(m.railway.Stations[call.Station].Uses))
			for _, track := range s.TracksAt(i, stands) {
				marked[track-1] = true
			}
			return marked
		}
		service.Calls[i] = model.Call{
			Station:  call.Station,
			Stop:     call.Stop,
			CanHold:  s.CanHold(i),
			Dwell:    service.Step.Up(call.DwellS),
			MayPass:  marks(call.Stop),
			MayStand: marks(true),
		}
	}
	for i := range s.Links {
		service.Legs = append(service.Legs, m.leg(s, i, pace))
	}
	m.services[serviceKey{s, pace}] = service
	return service
}

func (m *Model) leg(s *Service, i int, pace Pace) model.Leg {
	link := s.Links[i]
	ways := s.Legs()[i]
	leg := model.Leg{
		Way:      model.Way(Way(s.Over(i))),
		Leaves:   m.move(link.From, link.To, true),
		Enters:   m.move(link.To, link.From, false),
		NearFrom: ways.NearFrom,
		NearTo:   ways.NearTo,
		Runs:     make([][]model.Run, len(ways.Runs)),
	}
	for _, track := range s.LineTracks(i) {
		leg.Lanes = append(leg.Lanes, m.laneID(link.Section, track))
	}
	for _, track := range s.WrongTracks(i) {
		leg.Wrong = append(leg.Wrong, m.laneID(link.Section, track))
	}
	for row, runs := range ways.Runs {
		for _, run := range runs {
			leg.Runs[row] = append(leg.Runs[row], model.Run{
				Seconds: s.LegS(i, run.From, run.To, pace),
				Under:   s.UnderS(i, run.From, run.To),
				Kind:    m.kinds[run.Stairway],
				Lead:    run.LeadS,
				Tail:    run.TailS,
			})
		}
	}
	return leg
}

// Closures converts the restrictions that close something.
func (m *Model) Closures(restrictions []Restriction) (lanes []model.Closure, tracks []model.TrackClosure) {
	for _, r := range restrictions {
		from := int(r.During.Start)
		until := int(r.During.End)
		if r.Kind == TrackClosed {
			tracks = append(tracks, model.TrackClosure{
				Station: r.Station, Track: r.Track - 1, From: from, Until: until,
			})
		}
		for track := 1; r.Kind == SectionClosed && track <= len(m.railway.Sections[r.Section].Uses); track++ {
			if r.Closes(&m.railway.Sections[r.Section], track) {
				lanes = append(lanes, model.Closure{Lane: m.laneID(r.Section, track), From: from, Until: until})
			}
		}
	}
	return lanes, tracks
}

// SlowZones converts the slow zones that lie on a service's first so many legs.
func (m *Model) SlowZones(s *Service, legs int, restrictions []Restriction) (zones []model.Slow) {
	for _, r := range restrictions {
		for leg := 0; r.Kind == SlowZone && leg < legs; leg++ {
			if !r.Covers(s, leg, 0) {
				continue
			}
			zone := model.Slow{Leg: leg, From: int(r.During.Start), Until: int(r.During.End)}
			if slowed := s.Slowed(leg, r.SpeedKmh); slowed != nil {
				zone.Service = m.Service(slowed, FlatOut)
			}
			zones = append(zones, zone)
		}
	}
	return zones
}
