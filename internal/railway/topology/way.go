package topology

import (
	"container/heap"
	"fmt"
	"iter"
	"slices"
)

// A WayError says why there is no one shortest way between two stations.
type WayError struct {
	From, To int
	// Either holds a station on each of two ways that are equally short. It is nil if there is no way.
	Either []int
}

func (e *WayError) Error() string {
	return fmt.Sprintf("no one shortest way from station %d to %d", e.From, e.To)
}

// An arrival is the best way known into one end of a station.
type arrival struct {
	metres float64
	link   Link
	before *arrival
	tied   *arrival // another way that is as short
	done   bool
}

type frontier []*arrival

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].metres < f[j].metres }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(a any)        { *f = append(*f, a.(*arrival)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// Way returns the shortest way that needs no reversal, for a train that came in at an end of its
// first station, or that may leave by either. With a tie it returns one of them, and the error too.
//
// It is Dijkstra's algorithm over the ends of stations, O(k log k) for the k that are nearer than
// the goal. It is written out because routes ask for many short ways, and must know of ties.
func (n *Network) Way(from, to int, cameIn End) ([]Link, error) {
	return n.way(from, to, cameIn, func(int) bool { return false })
}

// reversalM is the detour that is worth making to save a reversal.
const reversalM = 10_000

// AnyRoute returns a short route that stops only at its ends and where it reverses, if there is any.
func (n *Network) AnyRoute(from, to int, mayReverseAt func(station int) bool) (Route, bool) {
	links, _ := n.way(from, to, NoEnd, mayReverseAt) // of two equal ways either will do
	route := Route{Links: links, Stops: []bool{true}}
	for i, link := range links {
		isLast := i == len(links)-1
		route.Stops = append(route.Stops, isLast || links[i+1].Leaves == link.Enters)
	}
	return route, links != nil
}

func (n *Network) way(from, to int, cameIn End, mayReverseAt func(station int) bool) ([]Link, error) {
	best := map[[2]int]*arrival{}
	open := frontier{{link: Link{To: from, Enters: cameIn}}}
	var goal *arrival
	for len(open) > 0 {
		here := heap.Pop(&open).(*arrival)
		switch {
		case goal != nil && here.metres > goal.metres+sameLengthM:
			open = nil
		case here.done:
		case here.link.To == to && here.before != nil && goal == nil:
			goal = here
		case here.link.To == to && here.before != nil:
			goal.tied = here
		default:
			n.extend(here, best, &open, mayReverseAt(here.link.To))
		}
	}
	if goal == nil {
		return nil, &WayError{From: from, To: to}
	}
	for at := goal; at != nil; at = at.before {
		if at.tied != nil {
			return goal.links(), &WayError{from, to, []int{apart(at, at.tied), apart(at.tied, at)}}
		}
	}
	return goal.links(), nil
}

func (n *Network) extend(here *arrival, best map[[2]int]*arrival, open *frontier, mayReverse bool) {
	for _, link := range n.Links[here.link.To] {
		reverses := link.Leaves == here.link.Enters
		if reverses && !mayReverse {
			continue
		}
		next := &arrival{metres: here.metres + n.Sections[link.Section].LengthM, link: link, before: here}
		if reverses {
			next.metres += reversalM
		}
		end := [2]int{link.To, int(link.Enters)}
		old := best[end]
		if old != nil && next.metres > old.metres-sameLengthM {
			if next.metres <= old.metres+sameLengthM {
				old.tied = next
			}
			continue
		}
		best[end] = next
		if old != nil {
			old.done = true
		}
		heap.Push(open, next)
	}
}

func (a *arrival) links() (links []Link) {
	for ; a.before != nil; a = a.before {
		links = append(links, a.link)
	}
	slices.Reverse(links)
	return links
}

// apart returns a station by which one way differs from another.
func apart(one, other *arrival) int {
	theirs := other.links()
	for i, link := range one.links() {
		if i >= len(theirs) || link != theirs[i] {
			return link.To
		}
	}
	return one.link.To
}

// A Waypoint is a station that a route must take in.
type Waypoint struct {
	Station int
	Pass    bool
}

// A Route is a way through waypoints. Link i runs from call i to call i+1.
type Route struct {
	Links []Link
	Stops []bool // by call
}

// Route joins waypoints by their shortest ways. A train may reverse only where it stops.
// With an error it also returns the waypoint that it could not reach.
func (n *Network) Route(waypoints []Waypoint) (route Route, at int, err error) {
	route.Stops = []bool{true}
	for at = 1; at < len(waypoints); at++ {
		cameIn := NoEnd
		if waypoints[at-1].Pass && at > 1 {
			cameIn = route.Links[len(route.Links)-1].Enters
		}
		way, err := n.Way(waypoints[at-1].Station, waypoints[at].Station, cameIn)
		if err != nil {
			return Route{}, at, err
		}
		route.Links = append(route.Links, way...)
		route.Stops = append(append(route.Stops, make([]bool, len(way)-1)...), !waypoints[at].Pass ||
			at == len(waypoints)-1)
	}
	return route, 0, nil
}

// Along returns the route that joins some stops along the first line that has them all.
func (n *Network) Along(stops map[int]bool) (Route, bool) {
	for _, points := range n.Lines {
		var places []int
		for at, point := range points {
			if closing := at > 0 && point.Station == points[0].Station; stops[point.Station] && !closing {
				places = append(places, at)
			}
		}
		if len(places) < max(len(stops), 2) {
			continue
		}
		route := Route{Stops: []bool{true}}
		for at := places[0]; at < places[len(places)-1]; at++ {
			link, _ := n.Link(points[at].Station, points[at+1].Station)
			route.Links = append(route.Links, link)
			route.Stops = append(route.Stops, stops[link.To])
		}
		return route, true
	}
	return Route{}, false
}

// Reversed returns the same route backwards.
func (r Route) Reversed() (back Route) {
	for _, link := range slices.Backward(r.Links) {
		back.Links = append(back.Links, link.Reversed())
	}
	back.Stops = slices.Clone(r.Stops)
	slices.Reverse(back.Stops)
	return back
}

// Station returns the station of a call.
func (r Route) Station(call int) int {
	if call == 0 {
		return r.Links[0].From
	}
	return r.Links[call-1].To
}

// Ends returns the ends by which a train comes to a call and leaves it. They are the same where it reverses.
func (r Route) Ends(call int) (comes, goes End) {
	switch call {
	case 0:
		return r.Links[0].Leaves.Other(), r.Links[0].Leaves
	case len(r.Links):
		return r.Links[call-1].Enters, r.Links[call-1].Enters.Other()
	}
	return r.Links[call-1].Enters, r.Links[call].Leaves
}

// Hops yields each pair of successive calls at which a train stands. The last call counts as one.
func Hops(stands []bool) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		from := 0
		for to := 1; to < len(stands); to++ {
			if stands[to] || to == len(stands)-1 {
				if !yield(from, to) {
					return
				}
				from = to
			}
		}
	}
}
