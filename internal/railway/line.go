// Package railway is a validated plan made ready for calculation: ids become indices, defaults
// are filled in, and running times are worked out on demand. The solver, the checker and the
// exports all take their facts from it, and none of them reads the plan's tables again.
//
// A Line is built for one call into the library, and is not safe for concurrent use.
package railway

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/headway/motion"
	"github.com/railtime/railtime/internal/blocking"
	"github.com/railtime/railtime/internal/suggest"
	"github.com/railtime/railtime/internal/table"
	"github.com/railtime/railtime/plan"
)

// A Line is a plan with its defaults filled in. Section i joins stations i and i+1.
type Line struct {
	Plan     *plan.Plan
	Settings plan.Settings
	Stations []Station
	Sections []Section
	// Services holds each pattern going out and then in, in the order of the plan.
	Services []*Service
	// Signalled is true if any section takes its headways from signals.
	Signalled bool

	stationIndex map[string]int
	patternIndex map[string]int
	track        [2][]motion.Stretch
}

// A Station is a plan's station with its tracks and gaps resolved.
type Station struct {
	plan.Station
	Uses         []plan.Direction // of track 1, 2, ...
	PlatformGapS int
	ArrivalGapS  int // 0 away from single track
}

// Open reports whether a track, counted from 1, takes trains of a direction.
func (s *Station) Open(track int, direction plan.Direction) bool {
	return track >= 1 && track <= len(s.Uses) && (s.Uses[track-1] == plan.Both || s.Uses[track-1] == direction)
}

// TracksFor lists the tracks that take trains of a direction.
func (s *Station) TracksFor(direction plan.Direction) []int {
	var tracks []int
	for track := 1; track <= len(s.Uses); track++ {
		if s.Open(track, direction) {
			tracks = append(tracks, track)
		}
	}
	return tracks
}

// Straight returns the track that a passing train should have: the first that is for its direction
// alone, or else the first that is shared. It is 0 if there is neither.
func (s *Station) Straight(direction plan.Direction) int {
	return cmp.Or(slices.Index(s.Uses, direction)+1, slices.Index(s.Uses, plan.Both)+1)
}

// A Section is the track between two stations, with its rules resolved.
type Section struct {
	Name             string
	Single, Absolute bool
	HeadwayS         int
	ClearanceS       int
	Signals          [2]*blocking.Signals // by Way; nil where the headway is fixed
}

// Way is 0 for outbound and 1 for inbound.
func Way(direction plan.Direction) int {
	if direction == plan.In {
		return 1
	}
	return 0
}

// New validates a plan and resolves it.
func New(p *plan.Plan) (*Line, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	l := &Line{
		Plan: p, Settings: cmp.Or(p.Settings, plan.DefaultSettings()),
		stationIndex: map[string]int{}, patternIndex: map[string]int{},
	}
	l.addStations()
	given := l.addSections()
	l.addTrack()
	if err := l.addServices(); err != nil {
		return nil, err
	}
	if l.Settings.Gaps == plan.LayoutGaps {
		l.raiseGaps()
	}
	l.addSignals(given)
	return l, nil
}

func (l *Line) addStations() {
	for i, s := range l.Plan.Stations {
		uses := slices.Concat(
			slices.Repeat([]plan.Direction{plan.Both}, s.Tracks),
			slices.Repeat([]plan.Direction{plan.Out}, s.TracksOut),
			slices.Repeat([]plan.Direction{plan.In}, s.TracksIn),
		)
		if len(uses) == 0 {
			uses = plan.Both.Each()
		}
		l.stationIndex[s.ID] = i
		l.Stations = append(l.Stations, Station{Station: s, Uses: uses, PlatformGapS: l.Settings.PlatformGapS})
	}
}

func (l *Line) addSections() []plan.Section {
	given := make([]plan.Section, len(l.Stations)-1)
	for _, s := range l.Plan.Sections {
		given[min(l.stationIndex[s.From], l.stationIndex[s.To])] = s
	}
	for i, s := range given {
		l.Sections = append(l.Sections, Section{
			Name:   l.Stations[i].ID + "-" + l.Stations[i+1].ID,
			Single: s.Tracks == 1, Absolute: s.Block == plan.AbsoluteBlock,
			HeadwayS: *cmp.Or(s.MinHeadwayS, &l.Settings.MinHeadwayS), ClearanceS: l.Settings.ClearanceS,
		})
		if s.Tracks == 1 {
			l.Stations[i].ArrivalGapS, l.Stations[i+1].ArrivalGapS = l.Settings.ArrivalGapS, l.Settings.ArrivalGapS
		}
	}
	return given
}

// sign is +1 where kilometres rise in a direction of travel, and -1 where they fall.
func (l *Line) sign(direction plan.Direction) float64 {
	if (l.Stations[1].Km > l.Stations[0].Km) == (direction == plan.Out) {
		return 1
	}
	return -1
}

// PositionM turns a kilometre of the line into metres that rise in a direction of travel.
func (l *Line) PositionM(km float64, direction plan.Direction) float64 {
	return km * 1000 * l.sign(direction)
}

// Km is the inverse of [Line.PositionM].
func (l *Line) Km(positionM float64, direction plan.Direction) float64 {
	return positionM/1000*l.sign(direction) + 0 // adding zero turns -0 into 0
}

// Track returns the limits and gradients as a train of one direction meets them.
func (l *Line) Track(direction plan.Direction) []motion.Stretch { return l.track[Way(direction)] }

func (l *Line) addTrack() {
	rows := l.Plan.Profile
	if len(rows) == 0 {
		return
	}
	along := plan.Out // the direction in which the rows are listed
	if len(rows) > 1 && l.PositionM(rows[1].Km, plan.Out) < l.PositionM(rows[0].Km, plan.Out) {
		along = plan.In
	}
	for _, direction := range plan.Both.Each() {
		var track []motion.Stretch
		for i, row := range rows {
			stretch := motion.Stretch{FromM: l.PositionM(row.Km, direction), SpeedKmh: row.SpeedKmh, GradientPermille: row.GradientPermille}
			if direction == plan.In {
				stretch.GradientPermille = -row.GradientPermille
			}
			if direction != along {
				if stretch.FromM = math.Inf(-1); i+1 < len(rows) {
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

// StationIDs lists the stations in order.
func (l *Line) StationIDs() []string {
	ids := make([]string, len(l.Stations))
	for i, s := range l.Stations {
		ids[i] = s.ID
	}
	return ids
}

// Station finds a station by its id, in any letter case and spacing, or by a name that only it has.
func (l *Line) Station(id string) (int, error) {
	if i, ok := l.stationIndex[id]; ok {
		return i, nil
	}
	var named []int
	key := table.Key(id)
	for i, s := range l.Stations {
		if table.Key(s.ID) == key {
			return i, nil
		}
		if s.Name != "" && table.Key(s.Name) == key {
			named = append(named, i)
		}
	}
	if len(named) == 1 {
		return named[0], nil
	}
	if respaced, ok := table.NewNames(l.StationIDs()).Find(id); ok {
		return l.stationIndex[respaced], nil
	}
	return 0, fmt.Errorf("there is no station %q; %s", id, suggest.Remedy(id, l.StationIDs()))
}

// Service finds a pattern, in any letter case, in one direction.
func (l *Line) Service(pattern string, direction plan.Direction) (*Service, error) {
	if direction != plan.Out && direction != plan.In {
		return nil, fmt.Errorf("%q is not the direction of a train; write out or in", direction)
	}
	if i, ok := l.patternIndex[pattern]; ok {
		return l.Services[2*i+Way(direction)], nil
	}
	var ids []string
	for i, p := range l.Plan.Patterns {
		if ids = append(ids, p.ID); table.Key(p.ID) == table.Key(pattern) {
			return l.Services[2*i+Way(direction)], nil
		}
	}
	return nil, fmt.Errorf("there is no pattern %q; %s", pattern, suggest.Remedy(pattern, ids))
}

// InputErrors turns the problems of a reading into the error that the public packages return.
func InputErrors(problems *table.Problems) error {
	var list plan.InputErrors
	for _, problem := range problems.List {
		list = append(list, new(plan.InputError(problem)))
	}
	if list == nil {
		return nil
	}
	return list
}

// InputError is an error in what a caller passed, rather than in a file.
func InputError(format string, args ...any) error {
	return plan.InputErrors{{Message: fmt.Sprintf(format, args...)}}
}
