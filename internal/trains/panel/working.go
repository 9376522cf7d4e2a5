package panel

import (
	"cmp"
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A working is one stay of a timetable's train on the layout.
type working struct {
	name    string
	lengthM float64
	// It comes in over an entry, or else out of a siding onto a platform.
	entry, platform int
	// startsAt is when it leaves the station before, or takes its platform. It then takes approachS to reach the entry.
	startsAt  plan.Time
	approachS plan.Time
	start     *claim
	legs      []leg
	// endsAt is when it goes to a siding, if it ends on the layout and its vehicle does not stay for the next.
	endsAt plan.Time
	next   *working
}

// A leg is a run between two stations, of which the layout has one or both.
type leg struct {
	link             topology.Link
	course           railway.Course
	departs, arrives plan.Time
	// speedMS is in the layout's metres, and keeps the train to time.
	speedMS float64
	// endsOutside is set where the course leads to the edge, and beyondS is then the time from there on.
	endsOutside bool
	beyondS     plan.Time
	stops       bool
	dwellS      plan.Time
	claim       *claim
}

// A claim is a train's place in the timetable's order, over some elements and tokens.
type claim struct {
	at        plan.Time
	resources []int
	isMet     bool
}

// workingsOf lists the stays of a timetable's trains that leave at a time or later, by their starts.
func workingsOf(own *interlocking.Own, running []trains.Train, from plan.Time) (all []*working, err error) {
	firsts := make([]*working, len(running))
	lasts := make([]*working, len(running))
	for t := range running {
		stays, err := staysOf(own, &running[t])
		if err != nil {
			return nil, err
		}
		stays = slices.DeleteFunc(stays, func(w *working) bool { return w.legs[0].departs < from })
		if len(stays) > 0 {
			firsts[t] = stays[0]
			lasts[t] = stays[len(stays)-1]
		}
		all = append(all, stays...)
	}
	isTakenOver := map[*working]bool{}
	for _, turn := range trains.Turnarounds(running) {
		before := lasts[turn.From]
		after := firsts[turn.To]
		if turn.KeepsTrack && before != nil && after != nil && after.entry == none && before.startsAt < after.startsAt {
			before.next = after
			after.start.isMet = true
			isTakenOver[after] = true
		}
	}
	all = slices.DeleteFunc(all, func(w *working) bool { return isTakenOver[w] })
	slices.SortStableFunc(all, func(a, b *working) int { return cmp.Compare(a.startsAt, b.startsAt) })
	return all, nil
}

func staysOf(own *interlocking.Own, train *trains.Train) (stays []*working, err error) {
	begin := func(entry, platform int, at plan.Time, resource int) {
		w := &working{name: train.Name(), entry: entry, platform: platform, startsAt: at, start: &claim{at: at}}
		w.lengthM = train.Service.Train.LengthM / own.Track.FullSize()
		w.endsAt = train.Calls[train.Last()].Departure
		w.start.resources = []int{resource}
		stays = append(stays, w)
	}
	add := func(l leg) { stays[len(stays)-1].legs = append(stays[len(stays)-1].legs, l) }
	for i, link := range train.Service.Links[:max(train.Last(), 0)] {
		courses := own.Rail.CoursesOver(link)
		from := train.Calls[i].Track
		to := train.Calls[i+1].Track
		whole, isWhole := courses.Whole[[2]int{from, to}]
		out, leaves := courses.Out[from]
		in, enters := courses.In[to]
		if !isWhole && (own.Rail.HasOwnLayout(link.From) != leaves || own.Rail.HasOwnLayout(link.To) != enters) {
			return nil, railway.InputError("train %s: the layout has no route for its tracks from %s to %s; "+
				"give it other tracks", train.Name(), train.Calls[i].Station, train.Calls[i+1].Station)
		}
		if i == 0 && (isWhole || leaves) {
			platform := own.Track.Platforms[link.From][from-1]
			begin(none, platform, train.Calls[0].Arrival, platform)
		}
		if isWhole {
			add(legOf(own, train, i, whole, false))
		}
		if leaves {
			add(legOf(own, train, i, out, true))
		}
		if enters {
			l := legOf(own, train, i, in, false)
			begin(in.Entry, none, l.departs, resourceAt(own, in.Entry))
			insideM := own.Track.CourseM(in) + own.Track.LengthM(own.Track.Entries[in.Entry].Steps)
			stays[len(stays)-1].approachS = max(l.arrives-l.departs-plan.Time(insideM/l.speedMS)-1, 0)
			add(l)
		}
	}
	return stays, nil
}

// resourceAt numbers an entry's token, or else the entry, apart from the elements.
func resourceAt(own *interlocking.Own, entry int) int {
	if token := own.TokenAt(entry); token != none {
		return -1 - token
	}
	return len(own.Elements) + entry
}

func legOf(own *interlocking.Own, train *trains.Train, i int, course railway.Course, endsOutside bool) leg {
	link := train.Service.Links[i]
	end := train.Calls[i+1]
	l := leg{
		link:        link,
		course:      course,
		departs:     train.Calls[i].Departure,
		arrives:     end.Arrival,
		endsOutside: endsOutside,
		stops:       end.Kind != trains.Pass,
		dwellS:      min(plan.Time(train.Service.Calls[i+1].DwellS), end.Departure-end.Arrival),
		claim:       &claim{at: train.Calls[i].Departure},
	}
	insideM := own.Track.CourseM(course)
	if course.Entry != none {
		insideM += own.Track.LengthM(own.Track.Entries[course.Entry].Steps)
		l.claim.at = l.arrives
	}
	runM := insideM
	if endsOutside || course.Entry != none {
		runM = max(insideM, own.Rail.Sections[link.Section].LengthM/own.Track.FullSize())
	}
	runS := float64(max(l.arrives-l.departs, 1))
	l.speedMS = runM / runS
	l.beyondS = plan.Time(runS * (1 - insideM/runM))
	for _, route := range course.Routes {
		r := &own.Routes[route]
		l.claim.resources = slices.Concat(l.claim.resources, r.Elements, r.Overlap)
		if r.Token != none {
			l.claim.resources = append(l.claim.resources, -1-r.Token)
		}
	}
	return l
}
