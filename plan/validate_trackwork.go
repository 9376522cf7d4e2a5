package plan

import (
	"slices"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
)

const (
	maxElements      = 20_000
	minElementM      = 0.001
	maxElementM      = 1_000_000
	maxPointsAddress = 2048
	maxSensor        = 160
)

// endColumns names an element's ends, in the order of [Element.neighbours].
var endColumns = [4]string{"a", "b", "c", "d"}

// A claims notes which row first used each value of a column that must not repeat.
type claims[T comparable] map[T]string

// take returns the earlier owner of a value, if it has one.
func (c claims[T]) take(value T, owner string) (earlier string, isTaken bool) {
	if earlier, isTaken = c[value]; !isTaken {
		c[value] = owner
	}
	return earlier, isTaken
}

func (v *validator) checkTrackwork() {
	v.elements = v.index(planfiles.Elements, v.elementIDs())
	platforms := claims[Track]{}
	for i, element := range v.Elements {
		v.at = entry{planfiles.Elements, i}
		within(v, "length_m", element.LengthM, minElementM, maxElementM)
		v.checkNeighbours(element)
		v.checkPlatform(element, platforms)
	}
	v.checkEdges(platforms)
	v.checkDevices()
	v.checkOwnSignals()
	v.checkLocos()
	v.checkSpeeds()
}

func (v *validator) element(column, id string) (Element, bool) {
	index, isKnown := v.elements[id]
	if !isKnown {
		v.fail(column, "there is no element %q; %s", id, suggest.Remedy(id, v.elementIDs()))
		return Element{}, false
	}
	return v.Elements[index], true
}

func (v *validator) checkNeighbours(element Element) {
	if element.D != "" && element.C == "" {
		v.fail("c", "%s has d but no c; give both for a crossing, or only c for points", element.ID)
	}
	own := element.neighbours()
	for end, id := range own {
		column := endColumns[end]
		switch {
		case id == "":
		case id == element.ID:
			v.fail(column, "%s cannot be its own neighbour; name another element, or leave the cell empty", id)
		case slices.Contains(own[:end], id):
			v.fail(column, "%s meets %s at two ends; put another element into one of the two ways", element.ID, id)
		default:
			neighbour, isKnown := v.element(column, id)
			if theirs := neighbour.neighbours(); isKnown && !slices.Contains(theirs[:], element.ID) {
				v.fail(column, "%s names %s as its neighbour, but %[2]s does not name %[1]s; correct one of the two",
					element.ID, id)
			}
		}
	}
}

func (v *validator) checkPlatform(element Element, platforms claims[Track]) {
	if element.Station == "" {
		if element.Track != 0 {
			v.fail("station", "%s has a track but no station; name the station, or clear the track", element.ID)
		}
		return
	}
	station, isKnown := v.station("station", element.Station)
	if !isKnown || element.Track == 0 {
		return
	}
	tracks := len(v.Stations[station].TrackUses())
	earlier, isTaken := platforms.take(Track{Station: element.Station, Number: element.Track}, element.ID)
	switch {
	case element.Track < 1 || element.Track > tracks:
		v.fail("track", "%s has no track %d; give one from 1 to %d, or give it more in the stations table",
			element.Station, element.Track, tracks)
	case isTaken:
		v.fail("track", "%s is already track %d of %s; give each platform one element",
			earlier, element.Track, element.Station)
	case element.C != "":
		v.fail("track", "%s has points or a crossing, so it cannot be a platform; give it an element of its own",
			element.ID)
	}
}

// checkEdges looks at the elements that have a station and no track. Such a one is where the line leaves the layout.
func (v *validator) checkEdges(platforms claims[Track]) {
	laid := map[string]int{}
	for platform := range platforms {
		laid[platform.Station]++
	}
	// Where some of a station's tracks are missing, it is more likely that the number was forgotten.
	lacksTracks := func(id string) bool {
		return laid[id] > 0 && laid[id] < len(v.Stations[v.stations[id]].TrackUses())
	}
	for i, element := range v.Elements {
		v.at = entry{planfiles.Elements, i}
		isEdge := element.A == "" || element.B == ""
		if element.Station != "" && element.Track == 0 && (!isEdge || lacksTracks(element.Station)) {
			v.fail("track", "%s has a station but no track; say which track of %s it is", element.ID, element.Station)
		}
	}
}

func (v *validator) checkDevices() {
	sensors := claims[int]{}
	tags := claims[string]{}
	addresses := claims[int]{}
	for i, element := range v.Elements {
		v.at = entry{planfiles.Elements, i}
		unsetOrWithin(v, "address", element.Address, 1, maxPointsAddress)
		unsetOrWithin(v, "sensor", element.Sensor, 1, maxSensor)
		v.text("tag", element.Tag)
		if isPoints := element.C != "" && element.D == ""; element.Address != 0 && !isPoints {
			v.fail("address", "%s is not points, so nothing there has an address; clear the cell", element.ID)
		}
		if earlier, isTaken := addresses.take(element.Address, element.ID); isTaken && element.Address != 0 {
			v.fail("address", "%s has the address %d too; give each its own", earlier, element.Address)
		}
		if earlier, isTaken := sensors.take(element.Sensor, element.ID); isTaken && element.Sensor != 0 {
			v.fail("sensor", "%s has the sensor %d too; give each its own", earlier, element.Sensor)
		}
		if earlier, isTaken := tags.take(table.Key(element.Tag), element.ID); isTaken && element.Tag != "" {
			v.fail("tag", "%s has the tag %s too; give each its own", earlier, element.Tag)
		}
	}
}

func (v *validator) checkOwnSignals() {
	v.index(planfiles.Signals, ids(v.Signals, func(s Signal) string { return s.ID }))
	places := claims[Signal]{}
	for i, signal := range v.Signals {
		v.at = entry{planfiles.Signals, i}
		unsetOrOneOf(v, "kind", signal.Kind, MainSignal, Warner)
		element, isKnown := v.element("element", signal.Element)
		if !isKnown || !v.checkFaces("towards", element, signal.Towards) {
			continue
		}
		place := Signal{Element: signal.Element, Towards: signal.Towards}
		if signal.Kind == Warner {
			place.Kind = Warner
		}
		if earlier, isTaken := places.take(place, signal.ID); isTaken {
			v.fail("towards", "%s already stands there, and faces that way; remove one of the two", earlier)
		}
	}
}

// checkFaces reports whether an id is that of one of an element's neighbours.
func (v *validator) checkFaces(column string, element Element, id string) bool {
	all := element.neighbours()
	neighbours := slices.DeleteFunc(all[:], func(id string) bool { return id == "" })
	switch {
	case slices.Contains(neighbours, id):
		return true
	case len(neighbours) == 0:
		v.fail(column, "%s has no neighbour to face; join it to the track in the elements table", element.ID)
	default:
		v.fail(column, "%q is not a neighbour of %s; %s", id, element.ID, suggest.Remedy(id, neighbours))
	}
	return false
}
