package railway

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway/topology"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/plan"
)

// A Booking is a booked train on its route.
type Booking struct {
	plan.BookedTrain
	Service *Service
	// Times holds the arrival and departure of each call in turn, or -1.
	Times []plan.Time
	// Tracks holds the one that is booked at each call, or 0.
	Tracks []int
}

// StopsWithinMinute reports whether a call's arrival and departure are printed alike, as those of a brief stop are.
func (b *Booking) StopsWithinMinute(call int) bool {
	return 2*call < len(b.Times) && b.Times[2*call] >= 0 && b.Times[2*call] == b.Times[2*call+1]
}

// checkTracks makes sure that the train may use each track that is booked for it.
func (b *Booking) checkTracks() error {
	for call, track := range b.Tracks {
		open := b.Service.TracksAt(call, b.Service.Calls[call].Stop)
		if track != 0 && !slices.Contains(open, track) {
			station := b.Service.network.Stations[b.Service.Calls[call].Station].ID
			return fmt.Errorf("track %d of %s is for the other direction, out of reach, too short or has no platform; "+
				"give one of %v, or empty the cell", track, station, open)
		}
	}
	return nil
}

// GivesTimeAt reports whether the booking has an arrival or a departure for a call.
func (b *Booking) GivesTimeAt(call int) bool {
	return 2*call < len(b.Times) && max(b.Times[2*call], b.Times[2*call+1]) >= 0
}

// BookingWarnings names the trains whose only time at an end is not the one that passengers see there.
func (n *Network) BookingWarnings() (warnings []string) {
	for _, b := range n.Bookings {
		last := len(b.Times) - 1
		if b.Times[0] >= 0 && b.Times[1] < 0 {
			warnings = append(warnings,
				fmt.Sprintf("the booked train %s takes its first track at %v, and leaves later; "+
					"if it should leave then, give that time as its departure", b.Number, b.Times[0]))
		}
		if b.Times[last] >= 0 && b.Times[last-1] < 0 {
			warnings = append(warnings,
				fmt.Sprintf("the booked train %s frees its last track at %v, and arrives sooner; "+
					"if it should arrive then, give that time as its arrival", b.Number, b.Times[last]))
		}
	}
	return warnings
}

func (n *Network) addBookings() error {
	const day = 24 * 3600
	n.own = map[string]*Service{}
	n.bookings = map[string]*Booking{}
	for _, b := range n.Plan.Booked {
		service, err := n.bookedService(b)
		if err = cmp.Or(err, ServiceErr(service)); err != nil {
			return plan.InputErrors{{Sheet: "booked", Message: fmt.Sprintf("train %s: %v", b.Number, err)}}
		}
		booking := Booking{
			BookedTrain: b,
			Service:     service,
			Times:       slices.Repeat([]plan.Time{-1}, 2*len(service.Calls)),
			Tracks:      make([]int, len(service.Calls)),
		}
		n.longestM = max(n.longestM, service.Train.LengthM)
		places := n.placeBooked(b, service)
		last := plan.Time(0)
		for row, call := range b.Calls {
			at := places[row]
			booking.Tracks[at] = call.Track
			for event, given := range []*plan.Time{call.Arrival, call.Departure} {
				if given != nil {
					last = *given + max(last-*given+day/2-1, 0)/day*day
					booking.Times[2*at+event] = last
				}
			}
		}
		if err := booking.checkTracks(); err != nil {
			message := fmt.Sprintf("train %s: %v", b.Number, err)
			return plan.InputErrors{{Sheet: "booked", Column: "track", Message: message}}
		}
		n.Bookings = append(n.Bookings, booking)
		n.bookings[b.Number] = &booking
	}
	return nil
}

func (n *Network) bookedService(b plan.BookedTrain) (*Service, error) {
	if b.Pattern != "" {
		return n.Service(b.Pattern, b.Direction)
	}
	waypoints := make([]topology.Waypoint, len(b.Calls))
	for i, call := range b.Calls {
		waypoints[i] = topology.Waypoint{Station: n.stationIndex[call.Station], Pass: call.Pass}
	}
	return n.ServiceThrough(b.Type, waypoints)
}

// ServiceErr is a service's Err, and allows for there being no service.
func ServiceErr(s *Service) error {
	if s == nil {
		return nil
	}
	return s.Err
}

// Booking returns the booked train with a number, or nil.
func (n *Network) Booking(number string) *Booking { return n.bookings[number] }

// ServiceThrough returns the service of a train that names no pattern. With no type either, that is
// the one pattern that has its route and stops, or else a service of the type of the nearest.
func (n *Network) ServiceThrough(trainType string, waypoints []topology.Waypoint) (*Service, error) {
	if len(waypoints) < 2 {
		return nil, errors.New("it has only one station; list where it starts and ends")
	}
	route, at, err := n.graph.Route(waypoints)
	if err != nil {
		return nil, fmt.Errorf("no one shortest way leads from %s to %s; list a station between them",
			n.Stations[waypoints[at-1].Station].ID, n.Stations[waypoints[at].Station].ID)
	}
	if trainType == "" {
		same := slices.DeleteFunc(slices.Clone(n.PatternServices()), func(s *Service) bool {
			return s.Err != nil || !slices.Equal(s.Links, route.Links) || !slices.Equal(s.Stops(), route.Stops)
		})
		if len(same) == 1 {
			return same[0], nil
		}
	}
	return n.ownService(trainType, route)
}

// ServiceAlong is the service of a train with no pattern, from every station of its way.
func (n *Network) ServiceAlong(trainType string, stations []int, stops []bool) (*Service, error) {
	route := topology.Route{Stops: stops}
	for i := 1; i < len(stations); i++ {
		link, joined := n.Link(stations[i-1], stations[i])
		if !joined {
			return nil, fmt.Errorf("%s and %s are not neighbours; give it a call at every station of its way",
				n.Stations[stations[i-1]].ID, n.Stations[stations[i]].ID)
		}
		route.Links = append(route.Links, link)
		if i > 1 && !stops[i-1] && link.Leaves == route.Links[i-2].Enters {
			return nil, fmt.Errorf("it reverses at %s; make that call a stop", n.Stations[link.From].ID)
		}
	}
	if route.Links == nil {
		return nil, errors.New("it has fewer than two calls; list where it starts and ends")
	}
	return n.ownService(trainType, route)
}

func (n *Network) ownService(trainType string, route topology.Route) (*Service, error) {
	if trainType == "" {
		trainType = n.likeliestType(route)
	}
	var ids []string
	for _, train := range n.Plan.Trains {
		ids = append(ids, train.ID)
		if table.Key(train.ID) != table.Key(trainType) {
			continue
		}
		key := fmt.Sprint(train.ID, route)
		if n.own[key] == nil {
			s := n.newService(route, train)
			s.Direction = DirectionOf(route.Links[0])
			s.Weight = 1
			s.Err = cmp.Or(s.applyTimes(nil), s.checkReach())
			n.own[key] = s
			n.Services = append(n.Services, s)
			n.unsettled = true
		}
		return n.own[key], nil
	}
	return nil, fmt.Errorf("there is no train type %q; %s", trainType, suggest.Remedy(trainType, ids))
}

// likeliestType is that of the pattern which agrees with a route at the most stations, less those where it differs.
func (n *Network) likeliestType(route topology.Route) (id string) {
	stops := map[int]bool{}
	best := math.MinInt
	for call, stop := range route.Stops {
		stops[route.Station(call)] = stop
	}
	if len(n.Plan.Trains) > 0 {
		id = n.Plan.Trains[0].ID
	}
	for _, s := range n.PatternServices() {
		likeness := 0
		for _, call := range s.Calls {
			if stop, shared := stops[call.Station]; shared && stop == call.Stop {
				likeness++
			} else if shared {
				likeness--
			}
		}
		if likeness > best {
			id = s.Train.ID
			best = likeness
		}
	}
	return id
}
