package gtfs

import (
	"slices"

	"github.com/railtime/railtime/export/internal/assemble"
	"github.com/railtime/railtime/export/internal/infer"
	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// fitted is the journeys as trains, and the railway that they need.
type fitted struct {
	infer.Found
	trains []*infer.Train // by journey
}

// fit gives the plan its running times, tracks and headways.
func (i *importer) fit() (*fitted, error) {
	const mostRounds = 20
	i.plan.Times = leastTimes(i.plan, i.trips)
	rail, list, err := i.publishedTrains()
	for round := 0; err == nil && round < mostRounds && allowForPasses(i.plan, list); round++ {
		rail, list, err = i.publishedTrains()
	}
	if err != nil {
		return nil, err
	}
	found := infer.Tracks(rail, list)
	for at, needs := range found.Stations {
		s := &i.plan.Stations[at]
		s.Tracks = needs.Tracks[plan.Both]
		s.TracksOut = needs.Tracks[plan.Out]
		s.TracksIn = needs.Tracks[plan.In]
	}
	i.addSections(found.Sections)
	i.nameMoved(list)
	i.assume("each station has the tracks that its platforms and the feed's times need, and at least one each way")
	i.assume("a train may run between two stops as fast as the fastest trip does")
	i.assume("trains reach 130 km/h at 0.8 m/s², which sets only passing times and the cost of a hold")
	return &fitted{found, list}, nil
}

func (i *importer) publishedTrains() (*railway.Network, []*infer.Train, error) {
	rail, err := railway.New(i.plan)
	if err != nil {
		return nil, nil, err
	}
	var list []*infer.Train
	for at, j := range i.journeys {
		trip := &i.trips[at]
		service, err := rail.Service(trip.Pattern, trip.Direction)
		if err != nil {
			return nil, nil, railway.InputError("train %s: %v", trip.Number, err)
		}
		train := &infer.Train{
			Number: trip.Number, Service: service, Calls: make([]infer.Call, len(service.Calls)),
			Dates: j.dates, EveryS: j.everyS,
		}
		published := j.calls
		for n, call := range trip.CallsOn(service) {
			if trip.Stops[n].Arrival == nil {
				continue
			}
			own := published[0]
			published = published[1:]
			train.Calls[call] = infer.Call{Arrival: int(own.arrival), Departure: int(own.departure), IsPublished: true}
			if len(own.stops) > 1 {
				train.Calls[call].Platform = own.rows[0].stop.id
			}
		}
		list = append(list, train)
	}
	return rail, list, nil
}

func (i *importer) endsOf(section int) []*station {
	own := i.network.graph.Sections[section]
	return []*station{i.network.stations[own.From], i.network.stations[own.To]}
}

func (i *importer) addSections(found []infer.Section) {
	const fewPairs, doubtfulHeadwayS = 2, 60
	i.plan.Settings.MinHeadwayS = infer.UsualHeadwayS
	leastS := infer.UsualHeadwayS
	wider := 0
	maybeSingle := 0
	for at, needs := range found {
		own := i.network.graph.Sections[at]
		row := plan.Section{From: i.plan.Stations[own.From].ID, To: i.plan.Stations[own.To].ID}
		if needs.Tracks > 2 {
			row.Tracks = needs.Tracks
			wider++
		}
		if needs.HeadwayS < infer.UsualHeadwayS {
			row.MinHeadwayS = &needs.HeadwayS
			leastS = min(leastS, needs.HeadwayS)
		}
		if row.Tracks != 0 || row.MinHeadwayS != nil {
			i.plan.Sections = append(i.plan.Sections, row)
		}
		if needs.MayBeSingle {
			maybeSingle++
		}
		ends := i.endsOf(at)
		if 0 < len(needs.Needing) && len(needs.Needing) <= fewPairs {
			i.doubt(ends, "%s-%s has %d tracks for hardly any trains but %s and %s",
				ends[0].label(), ends[1].label(), needs.Tracks, needs.Needing[0][0].Number, needs.Needing[0][1].Number)
		}
		if needs.HeadwayS < doubtfulHeadwayS {
			i.doubt(ends, "%s-%s has a headway of only %d s", ends[0].label(), ends[1].label(), needs.HeadwayS)
		}
	}
	if wider == 0 {
		i.assume("the line is double track")
	} else {
		i.assume("the line is double track, but for %d sections where the feed's times need more", wider)
	}
	if maybeSingle > 0 {
		i.assume("opposing trains never meet on %d of the sections, so the line may be single track there", maybeSingle)
	}
	if leastS == infer.UsualHeadwayS {
		i.assume("the headway is %d s, which the feed's trains keep everywhere", leastS)
		return
	}
	i.assume("each section's headway is what the feed's trains keep there, from %d s up to %d s",
		leastS, infer.UsualHeadwayS)
}

func (i *importer) nameMoved(list []*infer.Train) {
	for _, train := range list {
		if train.Against == nil {
			continue
		}
		ends := i.endsOf(train.Section)
		place := ends[0].label() + "-" + ends[1].label()
		switch {
		case train.IsSetAside:
			i.doubt(ends, "trains %s and %s cannot both run on %s, so %s is not booked",
				train.Against.Number, train.Number, place, train.Number)
		case train.ShiftS != 0:
			i.doubt(ends, "trains %s and %s are too close on %s, so %s is booked to leave at %v, and not %v",
				train.Against.Number, train.Number, place, train.Number,
				plan.Time(train.Calls[0].Departure+train.ShiftS), plan.Time(train.Calls[0].Departure))
		}
	}
}

// timetableOf keeps the published times, and gives the plan the frequencies that ask for them.
func (i *importer) timetableOf(list []*infer.Train) (*timetable.Timetable, error) {
	source := trains.Source{Plan: i.plan}
	for _, train := range list {
		draft := trains.NewDraft(train.Service, train.Number, 0)
		shiftS := 0
		if train.EveryS > 0 {
			shiftS = train.ShiftS
		}
		for n, call := range train.Calls {
			draft.Times[2*n] = plan.Time(call.Arrival + shiftS)
			draft.Times[2*n+1] = plan.Time(call.Departure + shiftS)
			draft.Calls[n].Track = call.Track
			draft.Calls[n].LineTrack = call.LineTrack
		}
		source.Trains = append(source.Trains, draft.Complete())
	}
	resolved, err := trains.Of(&source)
	if err != nil {
		return nil, err
	}
	// In a period a block is another vehicle's on each date, so the trains name none. The plan keeps the blocks.
	if i.plan.Settings.StartDate == i.plan.Settings.EndDate {
		for _, warning := range resolved.FollowBlocks() {
			i.doubt(nil, "%s", warning)
		}
	}
	t := &timetable.Timetable{Plan: i.plan}
	for _, train := range resolved.Trains {
		t.Trains = append(t.Trains, bridge.TrainOf(train.Given))
	}
	assemble.AddFrequency(i.plan, t.Trains)
	if err := i.plan.Validate(); err != nil {
		return nil, err
	}
	return t, assemble.LimitCrawling(t)
}

// bookedPlan books what is published. It books a passing time or a track only where that had to be chosen.
func bookedPlan(p *plan.Plan, list []*infer.Train) *plan.Plan {
	booked := (&timetable.Timetable{Plan: p}).Clone().Plan
	booked.Windows = nil
	booked.Frequency = nil
	for _, train := range list {
		if train.IsSetAside {
			continue
		}
		service := train.Service
		own := plan.BookedTrain{Number: train.Number, Pattern: service.Pattern, Direction: service.Direction}
		for n, call := range train.Calls {
			due := service.Calls[n]
			at := p.Stations[due.Station]
			row := plan.BookedCall{Station: at.ID, Pass: !due.Stop, Visit: service.Visit(n)}
			if call.IsPublished || train.IsRetimed {
				row.Arrival = new(plan.Time(call.Arrival + train.ShiftS))
				row.Departure = new(plan.Time(call.Departure + train.ShiftS))
			}
			uses := at.TrackUses()
			first := slices.IndexFunc(uses, func(use plan.Direction) bool {
				return use == plan.Both || use == due.Heading
			})
			if call.Track != first+1 {
				row.Track = call.Track
			}
			if row.Arrival != nil || row.Track != 0 {
				own.Calls = append(own.Calls, row)
			}
		}
		booked.Booked = append(booked.Booked, own)
	}
	return booked
}
