package generate

import (
	"context"
	"slices"

	finder "github.com/railtime/railtime/internal/solver/path"

	"github.com/railtime/railtime/internal/solver/model"
)

// A Remedy is a change to the demand under which the search has fitted one more train, and lost none.
type Remedy struct {
	Kind RemedyKind
	// Place is a station, or the Stock of a vehicle. Value is the seconds of a gap or a limit,
	// or the track that a new one is like.
	Place, Value int
}

// RemedyKind says what a remedy changes.
type RemedyKind int

// The kinds of remedy.
const (
	NoRemedy RemedyKind = iota
	OneMoreVehicle
	OneMoreSiding
	RunEmpty
	Uneven
	LongerJourneys
	OneMoreTrack
	ShorterHeadway
	ShorterPlatformGap
	ShorterClearance
)

// A cutExplainer finds what keeps a draft's cut trains out, and what would let one in.
type cutExplainer struct{ *draft }

func (d *draft) cuts() cutExplainer { return cutExplainer{d} }

// explainCuts tries remedies on the requests that were cut, the cheapest first, for about so many steps.
func (d cutExplainer) explainCuts(ctx context.Context, steps int) map[int]Obstacle {
	obstacles := map[int]Obstacle{}
	open := []int{}
	const manyCalls = 20_000
	samples := 37
	calls := 0 // primes, so that they do not keep step with regular trains
	for i, r := range d.requests {
		isCutElsewhere := r.isFixed && len(d.paths[i]) == len(r.formers)
		if len(d.paths[i]) < r.Count && !isCutElsewhere {
			open = append(open, i)
			calls += len(r.ideal)
		}
	}
	if len(open) == 0 {
		return nil
	} else if calls > manyCalls {
		samples = 3
	}
	for _, i := range open {
		obstacles[i] = d.obstacleOf(i, samples)
	}
	for _, remedy := range d.remedies(open, obstacles) {
		if len(open) == 0 || steps < 0 || ctx.Err() != nil {
			break
		}
		changed := d.with(remedy)
		mayGain := func(i int) bool { // the bound does not see an added track
			return changed.mostAlone(i) > len(d.paths[i]) ||
				(remedy.Kind == OneMoreTrack && obstacles[i].Rule == finder.TrackRule)
		}
		if !slices.ContainsFunc(open, mayGain) {
			continue
		}
		trial := newDraft(changed, 0, 0)
		trial.adopt(d.paths)
		open = slices.DeleteFunc(open, func(i int) bool {
			obstacle := obstacles[i]
			isWorthTrying := trial.finder.Steps < steps && mayGain(i) && d.couldHelp(remedy, i, obstacle)
			helps := isWorthTrying && ctx.Err() == nil && trial.cuts().gains(ctx, i, d.joint.faults)
			if helps {
				obstacle.Remedy = remedy
				obstacles[i] = obstacle
			}
			return helps
		})
		steps -= trial.finder.Steps
	}
	return obstacles
}

func (d cutExplainer) remedies(cut []int, obstacles map[int]Obstacle) (list []Remedy) {
	add := func(worth bool, remedy Remedy) {
		if worth && !slices.Contains(list, remedy) {
			list = append(list, remedy)
		}
	}
	mayRunEmpty := len(d.IfEmptyRuns) > 0
	for _, i := range cut {
		if shortage := obstacles[i].Shortage; shortage != nil && shortage.IsOfRoom {
			// A station that has no siding at all is seldom about to get one.
			add(mayRunEmpty && d.Fleet.Sidings[shortage.Station] == 0, Remedy{Kind: RunEmpty})
			add(d.Fleet.Sidings[shortage.Station] < model.Never, Remedy{Kind: OneMoreSiding, Place: shortage.Station})
		} else if shortage != nil {
			add(true, Remedy{Kind: OneMoreVehicle, Place: d.requests[i].Service.Stock})
		}
	}
	for _, i := range cut {
		add(mayRunEmpty && obstacles[i].Shortage != nil, Remedy{Kind: RunEmpty})
	}
	add(d.Even, Remedy{Kind: Uneven})
	for _, i := range cut {
		service := d.requests[i].Service
		add(d.Fleet.Counted && d.Fleet.Vehicles[service.Stock] < model.Never, Remedy{
			Kind: OneMoreVehicle, Place: service.Stock,
		})
		for _, end := range []model.Call{service.Calls[0], service.Calls[len(service.Calls)-1]} {
			add(d.Fleet.Counted && d.Fleet.Sidings[end.Station] < model.Never, Remedy{
				Kind: OneMoreSiding, Place: end.Station,
			})
		}
	}
	for _, minutes := range []int{5, 15, 30, 45, 60, 90, 120, 180} {
		add(60*minutes > d.MaxExtra, Remedy{Kind: LongerJourneys, Value: 60 * minutes})
	}
	for _, away := range []int{0, 1, -1, 2} {
		for _, i := range cut {
			calls := d.requests[i].Service.Calls
			call := calls[min(max(obstacles[i].Call+away, 0), len(calls)-1)]
			for _, tracks := range slices.Backward(d.pools[call.Station]) {
				if call.Takes(tracks, true) {
					add(obstacles[i].Rule != finder.NoRule, Remedy{OneMoreTrack, call.Station, tracks.Tracks[0]})
					break
				}
			}
		}
	}
	lane := slices.MaxFunc(d.Network.Lanes, func(a, b model.Lane) int { return a.Headway - b.Headway })
	for _, percent := range []int{85, 67, 50, 25} {
		for kind, now := range []int{lane.Headway, d.Network.Stations[0].PlatformGap, lane.Clearance} {
			add(now*percent/100 >= 5, Remedy{
				Kind: ShorterHeadway + RemedyKind(kind), Value: now * percent / 100 / 5 * 5,
			})
		}
	}
	return list
}

// mostAlone bounds a request's trains afresh.
func (p *prepared) mostAlone(i int) int {
	alone := *p
	alone.requests = []request{p.requests[i]}
	alone.requests[0].most = 0
	return alone.mostOf([]int{0}, countTrains)
}

// with returns the problem with a remedy applied.
func (p *prepared) with(remedy Remedy) *prepared {
	changed := *p
	changed.Network = &model.Network{Stations: slices.Clone(p.Network.Stations), Lanes: slices.Clone(p.Network.Lanes)}
	changed.Fleet.Vehicles = slices.Clone(p.Fleet.Vehicles)
	changed.Fleet.Sidings = slices.Clone(p.Fleet.Sidings)
	changed.pools = slices.Clone(p.pools)
	switch remedy.Kind {
	case Uneven:
		changed.Even = false
	case OneMoreVehicle:
		changed.Fleet.Vehicles[remedy.Place]++
	case OneMoreSiding:
		changed.Fleet.Sidings[remedy.Place]++
	case LongerJourneys:
		changed.MaxExtra = remedy.Value
		changed.setHours()
	case RunEmpty:
		changed.Fleet.EmptyRuns = p.IfEmptyRuns
		changed.setHours()
	case OneMoreTrack:
		changed.pools[remedy.Place] = slices.Clone(p.pools[remedy.Place])
		pool := &changed.pools[remedy.Place][model.PoolWith(p.pools[remedy.Place], remedy.Value)]
		pool.Tracks = append(slices.Clone(pool.Tracks), remedy.Value)
	default:
		changed.shorten(remedy)
	}
	return &changed
}

func (p *prepared) shorten(remedy Remedy) {
	for i := range p.Network.Lanes {
		if lane := &p.Network.Lanes[i]; remedy.Kind == ShorterHeadway {
			lane.Headway = min(lane.Headway, remedy.Value)
		} else if remedy.Kind == ShorterClearance {
			lane.Clearance = remedy.Value
		}
	}
	if remedy.Kind != ShorterPlatformGap {
		return
	}
	for i := range p.Network.Stations {
		p.Network.Stations[i].PlatformGap = remedy.Value
	}
	services := map[*model.Service]*model.Service{}
	p.requests = slices.Clone(p.requests)
	for i, r := range p.requests {
		if services[r.Service] == nil {
			services[r.Service] = r.Service.NoFasterThan(r.Service) // a copy with runs of its own
			for _, leg := range services[r.Service].Legs {
				for _, runs := range leg.Runs {
					for k := range runs {
						if !p.Network.UnderSignals(&leg) { // where the tail is the signals' own
							runs[k].Tail = remedy.Value
						}
					}
				}
			}
		}
		p.requests[i].Service = services[r.Service]
	}
}

// couldHelp leaves out the remedies that have nothing to do with a request's obstacle.
func (d cutExplainer) couldHelp(remedy Remedy, i int, obstacle Obstacle) bool {
	r := &d.requests[i]
	switch remedy.Kind {
	case OneMoreTrack:
		return r.hops[remedy.Place] == 0
	case OneMoreVehicle:
		return remedy.Place == r.Service.Stock
	case RunEmpty:
		return obstacle.Shortage != nil
	default:
		return true
	}
}

// gains reports whether a few moves give a request one more train, at no other's cost. It leaves the draft as it was.
func (d cutExplainer) gains(ctx context.Context, i, faults int) bool {
	before := slices.Clone(d.paths)
	gained := d.addOne(ctx, i, faults)
	if gained {
		d.adopt(before)
	}
	return gained
}

// addOne gives a request one more train if a few moves can, with no other lost and no more than so many faults.
func (d *draft) addOne(ctx context.Context, i, faults int) bool {
	const tries, crowded, slides, movesToMend = 6, 12, 3, 6
	r := &d.requests[i]
	kept := len(d.paths[i])
	before := slices.Clone(d.paths)
	losesNone := func() bool {
		return slices.EqualFunc(d.paths, before, func(now, old []model.Path) bool { return len(now) >= len(old) })
	}
	hasGained := func() bool { return len(d.paths[i]) > kept && d.joint.faults <= faults && losesNone() }
	for try := 0; try < tries && (try < 2 || kept < crowded); try++ {
		how := &style{packing: packing((try + 3) % 4), phase: -1, pull: promptly}
		if try > 0 { // the trains of the request make room for one more
			d.dropAll(i)
		}
		d.open(i)
		d.refill(i, r.resized(r.slotsFor(before[i]), kept+1), how)
		d.mendVehicles()
		if hasGained() {
			d.commit()
			return true
		}
		d.undo()
	}
	// One more train may need its return, and other minutes for those that share its vehicles.
	for try := 0; try < slides && d.slides() && r.Every == 0; try++ {
		s := d.newSlide(d.whole(), i)
		s.resize(1)
		s.make()
		d.commit()
		isMending := len(d.paths[i]) > kept && losesNone()
		for isMending && d.joint.faults > faults {
			isMending = d.mendByMoving(ctx, d.whole(), movesToMend)
		}
		if hasGained() {
			return true
		}
		d.adopt(before)
	}
	return false
}
