package timetable

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/dispatching"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/solver/dispatch"
	"github.com/railtime/railtime/internal/solver/model"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// Objective says which arrivals count towards lateness.
type Objective string

// The objectives.
const (
	AtEveryStop   Objective = "stops" // every stop but the origin; the default
	AtDestination Objective = "destination"
)

// RescheduleOptions steer [Reschedule]. The zero value suits most uses.
type RescheduleOptions struct {
	// Now is when the disruptions become known. Nil is the earliest time that one of them names.
	Now *plan.Time
	// Day is when they happen, in a timetable of a week. A daily timetable needs none. If it is set all the same,
	// the result is the whole week.
	Day       plan.Day
	Objective Objective
	// KeepOrder gives the plain knock-on result, in which trains keep their order.
	KeepOrder bool
	// MaxDelay, if set, allows trains that have not started to be cancelled, to keep the rest within it.
	MaxDelay *time.Duration
	// ShortTurn lets a train that a closure blocks end early, and its vehicle take over an opposing train.
	// Each stop that this cancels counts as CancelCost of lateness. Nil is 30 minutes.
	ShortTurn  bool
	CancelCost *time.Duration
	// HoldConnections is the longest that a train may be held for a late one that it was planned to connect with.
	HoldConnections time.Duration
	// Routes are those that a signaller has set already. Their trains keep the tracks that the timetable has there.
	Routes []SetRoute
	// Seed, TimeLimit and Progress are as in [Options].
	Seed      uint64
	TimeLimit time.Duration
	Progress  func(Progress)
}

// A SetRoute leads a train into a station. Visit is as in a [Disruption].
type SetRoute struct {
	Train, Station string
	Visit          int
}

// Rescheduled is the result of [Reschedule].
// Its lateness is in seconds at each arrival that counts, times the pattern's weight.
type Rescheduled struct {
	Timetable *Timetable `json:"-"`
	Now       plan.Time  `json:"now"`
	LatenessS int64      `json:"lateness_s"`
	// PrimaryS is the part that the trains would have had with the line to themselves, and CancelledS
	// what the stops that short turns cancel count for. KnockOnS is the rest.
	PrimaryS   int64 `json:"primary_s"`
	KnockOnS   int64 `json:"knock_on_s"`
	CancelledS int64 `json:"cancelled_s"`
	// KeepOrderS is the lateness if the trains had kept their order.
	KeepOrderS int64 `json:"keep_order_s"`
	// No timetable with these trains has less lateness than BoundS. Optimal is true where this one meets it.
	BoundS  int64 `json:"bound_s"`
	Optimal bool  `json:"optimal"`
	// BackToPlan is the last moment at which any train is off its planned times, or Now if none is.
	BackToPlan plan.Time `json:"back_to_plan"`
	Changes    []Change  `json:"changes"`
	// Disruptions are those that were given, with their times settled.
	Disruptions Disruptions `json:"disruptions"`
	// Late and Orders are what [Timetable.Late] and [Timetable.Orders] return.
	Late   []Change `json:"late"`
	Orders []Change `json:"orders"`
	// LateOnTheWay is what [Timetable.LateOnTheWay] returns. LostStops counts the planned stops that no train makes.
	LateOnTheWay []Change `json:"late_on_the_way"`
	LostStops    int      `json:"lost_stops"`
	// Missed are the connections that were planned, and are now missed.
	Missed []MissedConnection `json:"missed"`
	// TerminusS sums how late the trains reach their termini, with no weights. KeepOrderTerminusS does so had they kept
	// their order.
	TerminusS          int64 `json:"terminus_s"`
	KeepOrderTerminusS int64 `json:"keep_order_terminus_s"`
	// Warnings name doubtful times, disruptions that touch no train, conflicts that are already past,
	// and trains that could not be kept within MaxDelay.
	Warnings []string `json:"warnings"`
	// Method found the result. Relaxed names the rules that it searched without. They were applied
	// to its order of trains afterwards, so the result keeps them.
	Method  Method `json:"method"`
	Relaxed []Rule `json:"relaxed,omitempty"`
}

// A Method is a way of searching for the order of the trains. docs/reference/solver.md describes them.
type Method string

// The methods. Each starts from the result of the one before, and is named only if it did better.
const (
	ByKeepingOrder   Method = "keep-order"
	ByBranchAndBound Method = "branch-and-bound"
	ByAnnealing      Method = "annealing"
)

// A DeadlockError says that the trains under way cannot all get past each other, whatever is done now.
type DeadlockError struct {
	Trains []string `json:"trains"` // under way
	// Proven is false where the search gave up, so that there may still be a way.
	Proven bool `json:"proven"`
}

func (e *DeadlockError) Error() string {
	verdict := "no way was found for the trains under way to get past each other"
	if e.Proven {
		verdict = "the trains under way are deadlocked"
	}
	return fmt.Sprintf("%s (%s); give an earlier now, or cancel one at a station", verdict,
		strings.Join(e.Trains, ", "))
}

// Reschedule returns a valid timetable with the least weighted lateness that it can find after the
// disruptions. What happened before now stays as it was. Later conflicts in t itself are resolved too.
// Besides holding and reordering trains, it swaps the vehicles that they name, and uses the wrong line past
// a closed track. Where the day repeats, the trains of the days around are rescheduled too, and their lateness counts.
//
// The result carries the planned times and these disruptions. To reschedule it again, give those that
// still hold. If ctx ends, the result is the best valid timetable so far.
// A bad disruption gives [plan.InputErrors], and a hopeless position a [*DeadlockError].
func Reschedule(
	ctx context.Context, t *Timetable, disruptions []Disruption, options RescheduleOptions,
) (*Rescheduled, error) {
	if err := cmp.Or(checkTimeLimit(options.TimeLimit), options.check(), checkNotNil(disruptions)); err != nil {
		return nil, err
	}
	control := model.Control{Seed: options.Seed, Report: reportTo(options.Progress)}
	if options.TimeLimit > 0 {
		control.Deadline = time.Now().Add(options.TimeLimit)
	}
	var routes []dispatching.SetRoute
	for _, route := range options.Routes {
		routes = append(routes, dispatching.SetRoute(route))
	}
	result, err := dispatching.Reschedule(guard.Context(ctx), t.Usual().source(), rowsOf(disruptions),
		dispatching.Options{
			Now: options.Now, Day: options.Day, AtDestination: options.Objective == AtDestination,
			KeepOrder: options.KeepOrder, MaxDelay: options.MaxDelay,
			ShortTurn: options.ShortTurn, CancelCost: options.CancelCost,
			HoldConnections: options.HoldConnections, Routes: routes, Control: control,
		})
	if err != nil {
		return nil, publicError(err)
	}
	late := rescheduledOf(result, t.Cuts)
	if t.IsDated() {
		late.Warnings = append(late.Warnings, "the plan has dates, and this is its usual day; "+
			"to reschedule a date, take it out with Timetable.Around")
	}
	return late, nil
}

func rescheduledOf(result *dispatching.Result, cuts []Cut) *Rescheduled {
	late := timetableOf(&result.Timetable)
	late.Cuts = slices.Clone(cuts)
	late.Changes = []Change{}
	for _, change := range result.Changes {
		late.Changes = append(late.Changes, changeOf(change))
	}
	for _, change := range result.Withdrawn {
		late.Withdrawn = append(late.Withdrawn, changeOf(change))
	}
	r := &Rescheduled{
		LateOnTheWay: late.LateOnTheWay(), LostStops: result.LostStops,
		Timetable: late, Now: result.Incident.Now, Disruptions: disruptionsOf(result.Incident.Disruptions),
		LatenessS: result.LatenessS, PrimaryS: result.PrimaryS, KnockOnS: result.KnockOnS,
		CancelledS: result.CancelledS, KeepOrderS: result.KeepOrderS, BoundS: result.BoundS, Optimal: result.Optimal,
		TerminusS: result.TerminusS, KeepOrderTerminusS: result.KeepOrderTerminusS, BackToPlan: result.BackToPlan,
		Changes: late.Changes, Late: late.Late(), Orders: late.Orders(),
		Missed:   append([]MissedConnection{}, missedOf(result.Missed)...),
		Warnings: append([]string{}, result.Warnings...),
		Method:   methods[result.Method],
	}
	for _, relaxed := range result.Relaxed {
		r.Relaxed = append(r.Relaxed, relaxedRules[relaxed])
	}
	for _, conflict := range conflictsOf(result.Past) {
		r.Warnings = append(r.Warnings, "already past: "+conflict.String())
	}
	for _, conflict := range conflictsOf(result.Unworkable) {
		const warning = "no working of the vehicles was found that keeps every rule, so one must be moved by hand: "
		r.Warnings = append(r.Warnings, warning+conflict.String())
	}
	return r
}

var (
	methods = map[dispatch.Method]Method{
		dispatch.KeepOrder: ByKeepingOrder, dispatch.BranchAndBound: ByBranchAndBound, dispatch.Annealing: ByAnnealing,
	}
	relaxedRules = map[dispatch.Relaxation]Rule{
		dispatch.Signals: RuleHeadway, dispatch.SlowZones: RuleSlow,
		dispatch.Crawling: RuleCrawl, dispatch.SidingRoom: RuleSidings,
	}
)

func (o RescheduleOptions) check() error {
	switch {
	case !slices.Contains([]Objective{"", AtEveryStop, AtDestination}, o.Objective):
		return railway.InputError("the objective %q is not known; use %s or %s", o.Objective, AtEveryStop,
			AtDestination)
	case o.MaxDelay != nil && (*o.MaxDelay < 0 || *o.MaxDelay > trains.LongestDelay):
		return railway.InputError("the greatest delay %v is out of range; give one such as 15m", *o.MaxDelay)
	case o.CancelCost != nil && (*o.CancelCost < 0 || *o.CancelCost > trains.LongestDelay):
		return railway.InputError("the cost %v of a cancelled stop is out of range; give one such as 30m",
			*o.CancelCost)
	case o.HoldConnections < 0 || o.HoldConnections > trains.LongestDelay:
		return railway.InputError("the hold %v for a connection is out of range; give one such as 5m",
			o.HoldConnections)
	}
	return nil
}
