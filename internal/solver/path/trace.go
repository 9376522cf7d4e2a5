package path

import "github.com/railtime/railtime/internal/solver/model"

// A choice is a label at the terminus, and when to leave the origin.
type choice struct{ label, departure int }

func (f *Finder) choose(want Aim) choice {
	best := choice{}
	step := f.service.Step
	least := int64(-1)
	unhindered := f.ideal.Journey()
	for i := f.layer; i < len(f.labels); i++ {
		end := &f.labels[i]
		first := step.Up(max(end.firstStart, end.earliest-unhindered-f.MaxExtra))
		noWait := end.earliest - end.travel
		// The cost is convex: least at the target, where waiting ends, or where their slopes cancel.
		for _, departure := range [...]int{want.Target, noWait, want.Target + want.Stiffness/2} {
			departure = min(max(step.Down(departure+step.Spare()/2), first), end.latestStart)
			cost := want.cost(departure, max(end.travel, end.earliest-departure)-unhindered)
			if least < 0 || cost < least || (cost == least && departure < best.departure) {
				best = choice{i, departure}
				least = cost
			}
		}
	}
	return best
}

// trace turns a choice into times: forwards as early as they can be, then backwards so that
// the train waits at a station where it would otherwise crawl.
func (f *Finder) trace(chosen choice, hurry bool) model.Path {
	path := make(model.Path, len(f.service.Calls))
	chain := make([]*label, len(path))
	for call, i := len(path)-1, chosen.label; call >= 0; call, i = call-1, f.labels[i].parent {
		chain[call] = &f.labels[i]
	}
	arrive := chosen.departure - f.service.Calls[0].Dwell
	for call, at := range chain {
		path[call] = model.Visit{
			Arrive: arrive,
			Depart: arrive + f.service.Calls[call].Dwell,
			Track:  at.pool,
			Stands: at.stands,
		}
		if call+1 < len(chain) {
			next := chain[call+1]
			path[call].Depart = max(path[call].Depart, next.enterFrom)
			path[call].Choice = next.choice
			arrive = max(f.service.Step.If(next.stands).Up(path[call].Depart+next.seconds), next.earliest)
		}
	}
	for call := len(path) - 2; call >= 0; call-- {
		next := chain[call+1]
		step := f.service.Step.If(path[call].Stands)
		latest := path[call+1].Arrive - next.seconds
		if !hurry && call > 0 && latest-path[call].Depart > f.service.Step.Spare() {
			path[call].Depart = step.Down(min(next.enterBy, latest))
		}
		path[call].Depart = max(path[call].Depart, step.Up(latest-next.slack))
		if !path[call].Stands {
			path[call].Arrive = path[call].Depart
		}
	}
	path[0].Arrive = path[0].Depart - f.service.Calls[0].Dwell
	return path
}
