package railway

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/plan"
)

// The lengths of a standard station, in metres.
const (
	crossingPlatformM = 500 // at least, on single track
	shortPlatformM    = 100 // at least, on double track
	pointsM           = 50
	shuntingM         = 500  // circuits 9T and 10T, on single track only
	leastWarnerM      = 1200 // from a warner to its home signal
	movingBlockM      = 100  // the steps in which a moving block moves
	// SightingM is how far ahead a driver reads a signal.
	SightingM = 400
)

// A Spacing places the circuits and signals of one link, in metres from the starter at which a train stands before it.
type Spacing struct {
	// The first station's overlap and throat end here. On a single throat its points come first.
	OuterPointsM, OverlapM, ThroatM float64
	// BlocksM holds where each block starts, or nothing where one train at a time has the section.
	BlocksM []float64
	// The second station's parts start here, and its starter is at LengthM.
	WarnerM, HomeM, ShuntingM, PointsM, PlatformM, LengthM float64
	// WarningM is how far before a two-aspect signal its distant stands.
	WarningM float64
	// Shortened is set where the stations are too close for their overlaps, so that every part has shrunk.
	Shortened bool
	// HasOwnBlocks is set where the plan's own layout has the whole link, with signals that divide it.
	HasOwnBlocks bool

	scale float64 // to which the parts have shrunk
}

// OneTrain reports whether a token lets only one train at a time onto a track of the section.
func (s *Section) OneTrain() bool { return s.Single || s.Absolute }

// LinksAt lists the links that leave a station by one end, as indices into its own.
func (s *Station) LinksAt(end topology.End) (links []int) {
	for i, link := range s.Links {
		if link.Leaves == end {
			links = append(links, i)
		}
	}
	return links
}

// SingleThroat reports whether only single track leaves a station by an end, so that one move at a time can use it.
func (n *Network) SingleThroat(station int, end topology.End) bool {
	at := &n.Stations[station]
	links := at.LinksAt(end)
	return links != nil &&
		!slices.ContainsFunc(links, func(i int) bool { return !n.Sections[at.Links[i].Section].Single })
}

// HasCrossover reports whether a station is a terminus whose trains cross from one line to the other to reach or leave
// a track.
func (n *Network) HasCrossover(station int) bool {
	at := &n.Stations[station]
	return len(at.Links) > 0 && at.IsTerminus() && !n.SingleThroat(station, at.Links[0].Leaves) &&
		slices.Contains(at.Uses, plan.Both)
}

// Crosses reports whether two moves at one end of a flat junction meet at a diamond: a train comes in from a
// branch, over the line by which another leaves for an earlier one.
func Crosses(one, other Move) bool {
	return (!one.Leaves && other.Leaves && one.Link > other.Link) ||
		(one.Leaves && !other.Leaves && one.Link < other.Link)
}

// BrakingM is the distance in which a train stops from its top speed.
func BrakingM(train *plan.TrainType) float64 {
	speedMS := train.MaxSpeedKmh / 3.6
	return speedMS * speedMS / (2 * train.BrakeMS2)
}

// Spacings lays out every link, for the trains that use it.
func (n *Network) Spacings() map[topology.Link]*Spacing {
	stopping := map[topology.Link]float64{}
	passing := map[topology.Link]float64{}
	for _, s := range n.Services {
		for leg, link := range s.Links {
			stopping[link] = max(stopping[link], BrakingM(&s.Train))
			if !s.Calls[leg+1].Stop {
				passing[link] = max(passing[link], BrakingM(&s.Train))
			}
		}
	}
	spacings := map[topology.Link]*Spacing{}
	for _, station := range n.Stations {
		for _, link := range station.Links {
			spacings[link] = n.spacing(link, stopping[link], passing[link])
		}
	}
	return spacings
}

// spacing moves the home signal back to be the starter's warning, and the warner to be the home's, as far as there is
// room.
func (n *Network) spacing(link topology.Link, brakingM, passingM float64) *Spacing {
	const openShare = 0.02 // of a section is open line, however short it is
	section := &n.Sections[link.Section]
	courses := n.CoursesOver(link)
	if courses.Whole != nil {
		return n.Trackwork.wholeSpacing(link)
	}
	overlapM := n.Settings.OverlapM
	s := &Spacing{
		OverlapM: overlapM,
		ThroatM:  overlapM + pointsM,
		LengthM:  section.LengthM,
		WarningM: max(leastWarnerM, brakingM),
	}
	if n.SingleThroat(link.From, link.Leaves) {
		s.OuterPointsM = pointsM
		s.OverlapM = pointsM + max(shuntingM, overlapM)
		s.ThroatM = s.OverlapM
	}
	platformM := max(n.longestM, shortPlatformM)
	shuntM := 0.0
	if n.OnSingleTrack(link.To) {
		platformM = max(platformM, crossingPlatformM)
	}
	if n.SingleThroat(link.To, link.Enters) {
		shuntM = shuntingM
	}
	homeM := platformM + pointsM + shuntM + overlapM
	if w := n.Trackwork; len(courses.Out) > 0 {
		s.ThroatM = w.longestOf(courses.Out, w.throatM)
		s.OverlapM = s.ThroatM
	}
	if w := n.Trackwork; len(courses.In) > 0 {
		homeM = w.longestOf(courses.In, w.CourseM)
		passingM = 0 // its home signal stays where the tables have it
	}
	s.Shortened = s.LengthM < max(homeM, s.OverlapM+platformM+pointsM)-0.5
	scale := min(1, s.LengthM*(1-openShare)/(s.ThroatM+homeM))
	s.scale = scale
	s.OuterPointsM *= scale
	s.OverlapM *= scale
	s.ThroatM *= scale
	s.PlatformM = s.LengthM - platformM*scale
	s.PointsM = s.LengthM - (platformM+pointsM)*scale
	s.ShuntingM = s.LengthM - (platformM+pointsM+shuntM)*scale
	s.HomeM = max(s.LengthM-max(homeM*scale, passingM), s.ThroatM+s.LengthM*openShare)
	s.WarnerM = max(s.HomeM-s.WarningM, 0)
	if !section.OneTrain() {
		s.BlocksM = n.blocksM(link, s)
	}
	return s
}

// blocksM divides the open line at the plan's signals, or else evenly.
func (n *Network) blocksM(link topology.Link, s *Spacing) []float64 {
	section := &n.Sections[link.Section]
	starts := []float64{s.ThroatM}
	if section.HasSignals() {
		return append(starts, slices.DeleteFunc(n.BlockSignalsM(link, 0, s.LengthM), func(atM float64) bool {
			return atM <= s.ThroatM || atM >= s.HomeM-n.Settings.OverlapM
		})...)
	}
	lengthM := cmp.Or(section.given.BlockLengthM, n.Settings.BlockLengthM)
	if section.Signalling == plan.MovingBlock {
		lengthM = movingBlockM
	}
	blocks := float64(RoundUp((s.HomeM - s.ThroatM) / lengthM))
	for i := 1.0; i < blocks; i++ {
		starts = append(starts, s.ThroatM+(s.HomeM-s.ThroatM)*i/blocks)
	}
	return starts
}

// ToldM is where the first signal stands that tells of the one at the start of a block, or after the last block of
// the home signal. The starter counts as the signal of block 0. Under moving block no signal does, and it is the place
// itself.
func (s *Spacing) ToldM(block int, signalling plan.Signalling) float64 {
	atM := func(block int) float64 {
		if block < 1 {
			return 0
		} else if block < len(s.BlocksM) {
			return s.BlocksM[block]
		}
		return s.HomeM
	}
	switch {
	case s.BlocksM == nil:
		return s.WarnerM
	case signalling == plan.MovingBlock:
		return atM(block)
	case signalling == plan.TwoAspect:
		return max(atM(block)-s.WarningM, 0)
	case signalling == plan.FourAspect:
		return atM(block - 2)
	}
	return atM(block - 1)
}
