package gtfs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/plan"
)

// repeat replaces each journey that frequencies.txt names by its repeats. Unless the times are exact,
// the feed promises only so many trains in the period, and they are spread evenly over it.
func (f *feed) repeat(list []*journey, byID map[string]*journey) []*journey {
	templates, calls, roughly := map[*journey]bool{}, 0, 0
	f.each("frequencies.txt", "trip_id start_time end_time headway_secs", func(r record) {
		template := byID[r.peek("trip_id")]
		if template == nil || len(template.calls) < 2 {
			return
		}
		templates[template] = true
		every := plan.Time(parsed(r, "headway_secs", table.ParseInt))
		start := parsed(r, "start_time", plan.ParseTime)
		span := parsed(r, "end_time", plan.ParseTime) - start
		count := (span + every - 1) / max(every, 1)
		if calls += int(max(count, 0)) * len(template.calls); every <= 0 || calls > table.MaxRows {
			r.fail("headway_secs", "this is not above 0, or gives more than the limit of %d stop times; correct it", table.MaxRows)
			return
		}
		if span < 0 {
			r.fail("end_time", "the period ends before it starts; write a time past midnight as 25:00:00")
		}
		for n := range count {
			j := template.leavingAt(start + n*every)
			if r.peek("exact_times") != "1" {
				j, roughly = template.leavingAt(start+n*span/count), roughly+1
				j.everyS = int(span / count)
			}
			list = append(list, j)
		}
	})
	if roughly > 0 {
		f.assume("%d trains for which the feed gives only a frequency are spread evenly over their periods", roughly)
	}
	list = slices.DeleteFunc(list, func(j *journey) bool { return templates[j] })
	slices.SortStableFunc(list, func(a, b *journey) int { return cmp.Compare(a.calls[0].departure, b.calls[0].departure) })
	return list
}

func (j *journey) leavingAt(time plan.Time) *journey {
	moved := *j
	moved.repeats = j.ID
	moved.ID, moved.ShortName, moved.calls = fmt.Sprint(j.ID, "-", strings.ReplaceAll(time.String(), ":", "")), "", slices.Clone(j.calls)
	for i := range moved.calls {
		call := &moved.calls[i]
		call.arrival, call.departure = max(call.arrival+time-j.calls[0].departure, 0), call.departure+time-j.calls[0].departure
	}
	return &moved
}
