package compare

import (
	"fmt"
	"slices"
	"strconv"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/text/words"
)

// A Row is one figure of both timetables, in words. A figure that is missing is a dash.
type Row struct {
	Label string `json:"label"`
	Old   string `json:"old"`
	New   string `json:"new"`
}

const missing = "–"

// Rows lists the figures side by side, in English or Thai.
func (r *Report) Rows(tag language.Tag) (rows []Row) {
	if r == nil {
		return nil
	}
	say := words.In(tag)
	add := func(label string, value func(Figures) string) {
		if row := (Row{label, value(r.Old), value(r.New)}); row.Old != missing || row.New != missing {
			rows = append(rows, row)
		}
	}
	addWorking := func(label string, value func(*Workings) string) {
		add(label, func(f Figures) string {
			if f.Workings == nil {
				return missing
			}
			return value(f.Workings)
		})
	}
	add(say.T("Trains"), func(f Figures) string { return strconv.Itoa(f.Trains) })
	addWorking(say.T("Train-km"), func(w *Workings) string { return fmt.Sprintf("%.1f", w.TrainKm) })
	addWorking(say.T("Empty km"), func(w *Workings) string { return unlessZero(w.EmptyKm, "%.1f") })
	addWorking(say.T("Time lost to meets"), func(w *Workings) string { return say.Span(w.LostS) })
	addWorking(say.T("Connections"), func(w *Workings) string { return unlessZero(w.Connections, "%d") })
	addWorking(say.T("Vehicles"), func(w *Workings) string { return strconv.Itoa(w.Vehicles) })
	addWorking(say.T("Fullest section"), (*Workings).fullest)
	addWorking(say.T("Within 5 minutes, under random delays"), (*Workings).punctuality)
	ways := slices.SortedStableFunc(slices.Values(slices.Concat(r.Old.Services, r.New.Services)), byWayOfService)
	ways = slices.CompactFunc(ways, func(a, b Service) bool { return byWayOfService(a, b) == 0 })
	addForEach := func(label func(string) string, seconds func(Service) int) {
		for _, way := range ways {
			add(label(way.Pattern+" "+say.T(string(way.Direction))), func(f Figures) string {
				at, isThere := slices.BinarySearchFunc(f.Services, way, byWayOfService)
				if !isThere || seconds(f.Services[at]) == 0 {
					return missing
				}
				return say.Span(seconds(f.Services[at]))
			})
		}
	}
	addForEach(func(way string) string { return say.F("Mean journey, %s", way) },
		func(s Service) int { return s.MeanJourneyS })
	addForEach(func(way string) string { return say.F("Longest gap, %s", way) },
		func(s Service) int { return s.LongestGapS })
	return rows
}

func unlessZero[T int | float64](value T, format string) string {
	if value == 0 {
		return missing
	}
	return fmt.Sprintf(format, value)
}

func (w *Workings) fullest() string {
	if w.Fullest == nil {
		return missing
	}
	return fmt.Sprintf("%s %.0f%%", w.Fullest.Section, w.Fullest.Percent)
}

func (w *Workings) punctuality() string {
	if w.Within5Min == nil {
		return missing
	}
	return fmt.Sprintf("%.1f%%", 100**w.Within5Min)
}
