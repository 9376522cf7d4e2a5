package planning

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A numberer hands out train numbers as the State Railway of Thailand does: odd going out and
// even going in, 1-99 for express, 100-199 for rapid, 500 and up for freight, and 200 and up for the rest.
type numberer struct {
	used    map[int]bool
	names   map[string]bool
	next    map[[2]int]int // by the first number of the class, and by way
	highest int
}

func newNumberer(taken []trains.Given, booked []plan.BookedTrain) *numberer {
	n := &numberer{used: map[int]bool{}, names: map[string]bool{}, next: map[[2]int]int{}, highest: 199}
	for _, b := range booked {
		taken = append(slices.Clip(taken), trains.Given{Number: b.Number})
	}
	for _, train := range taken {
		n.names[table.Key(train.Number)] = true
		if number, err := strconv.ParseInt(train.Number, 10, 30); err == nil {
			n.take(int(number))
		}
	}
	return n
}

func (n *numberer) take(number int) string {
	n.used[number] = true
	n.highest = max(n.highest, number)
	return strconv.Itoa(number)
}

func withParity(number int, direction plan.Direction) int {
	return number + (number+1+railway.Way(direction))%2
}

// seriesOf returns the first and the last number of a service: those of its pattern, or else of its class.
func seriesOf(service *railway.Service) (first, last int) {
	first = 200
	last = 1 << 30
	for _, pattern := range service.Railway().Plan.Patterns {
		if pattern.ID == service.Pattern && pattern.FirstNumber > 0 {
			return pattern.FirstNumber, last
		}
	}
	switch service.Train.Class {
	case plan.Express:
		first = 1
		last = 99
	case plan.Rapid:
		first = 100
		last = 199
	case plan.Freight:
		first = 500
	default:
		if slices.ContainsFunc(service.Railway().Plan.Trains, func(t plan.TrainType) bool {
			return t.Class == plan.Freight
		}) {
			last = 499
		}
	}
	return first, last
}

// inSeries returns the lowest free number of a service's series, or "" if there is none left.
func (n *numberer) inSeries(service *railway.Service) string {
	first, last := seriesOf(service)
	key := [2]int{first, railway.Way(service.Direction)}
	number := cmp.Or(n.next[key], withParity(first, service.Direction))
	for n.used[number] {
		number += 2
	}
	n.next[key] = number
	if number > last {
		return ""
	}
	return n.take(number)
}

// free returns a number of a service's class, or else one above all others.
func (n *numberer) free(service *railway.Service) string {
	if number := n.inSeries(service); number != "" {
		return number
	}
	return n.aboveAll(service.Direction)
}

// forEmptyRun returns the lowest free number of their own series: E1, E2 and so on.
func (n *numberer) forEmptyRun(direction plan.Direction) string {
	for number := withParity(1, direction); ; number += 2 {
		name := "E" + strconv.Itoa(number)
		if !n.names[table.Key(name)] {
			n.names[table.Key(name)] = true
			return name
		}
	}
}

func (n *numberer) aboveAll(direction plan.Direction) string {
	return n.take(withParity(n.highest+1, direction))
}

// between returns a free number of a service's series that lies between two others, or "".
func (n *numberer) between(service *railway.Service, before, after int) string {
	first, last := seriesOf(service)
	for number := withParity(max(before+1, first), service.Direction); number < after && number <= last; number += 2 {
		if !n.used[number] {
			return n.take(number)
		}
	}
	return ""
}
