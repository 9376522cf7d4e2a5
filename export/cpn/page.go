package cpn

import (
	"fmt"
	"math"
	"strings"

	"github.com/railtime/railtime/export/cpn/internal/petri"
)

const (
	nodeHeight = 40
	letterX    = 6.2 // the room that a letter and a line take in CPN Tools
	lineY      = 12
)

func coordinate(value float64) string { return fmt.Sprintf("%.6f", value) }

func point(name string, x, y float64) *element {
	return tag(name, "x", coordinate(x), "y", coordinate(y))
}

func size(name, label string) *element {
	return tag(name, "w", coordinate(letterX*float64(len(label))+24), "h", coordinate(nodeHeight))
}

// inkOf tells the three flows apart: trains in black, tracks in green, and rail control in blue.
func inkOf(colour petri.Colour) string {
	return map[petri.Colour]string{petri.TrainColour: "Black", petri.TrackColour: "Green", petri.QueueColour: "Blue"}[colour]
}

func (m *modelFile) drawn(name string, at petri.Point, ink, thick string, attributes ...string) *element {
	return m.identified(name, attributes...).add(
		point("posattr", at.X, at.Y), tag("fillattr", "colour", "White", "pattern", "", "filled", "false"),
		tag("lineattr", "colour", ink, "thick", thick, "type", "Solid"), tag("textattr", "colour", ink, "bold", "false"))
}

func (m *modelFile) inscription(name string, x, y float64, ink, text string) *element {
	return m.drawn(name, petri.Point{X: x, Y: y}, ink, "0").add(tag("text", "tool", "CPN Tools", "version", "4.0.1").holding(text))
}

// beyond is how far from a node's centre the middle of a text must be, to stand clear above or below it.
func beyond(text string) float64 {
	return nodeHeight/2 + 4 + lineY*float64(strings.Count(text, "\n")+1)/2
}

// A pageFile is one page as it is being written.
type pageFile struct {
	*element
	// places holds those that it draws, by their index in the net.
	places            map[int]drawnPlace
	transitions, arcs []*element
}

type drawnPlace struct {
	id string
	at petri.Point
}

// pages returns the top page and its subpages, and the substitution transition of each of those.
func (m *modelFile) pages() (pages, modules []*element) {
	files := make([]pageFile, len(m.net.Pages))
	for i, page := range m.net.Pages {
		files[i] = pageFile{element: m.identified("page").add(tag("pageattr", "name", page.Name)), places: map[int]drawnPlace{}}
	}
	for i, place := range m.net.Places {
		m.addPlace(&files[place.Page], i, place.At)
	}
	for i, page := range m.net.Pages[1:] {
		modules = append(modules, m.addModule(&files[0], &files[i+1], page))
	}
	for i := range m.net.Transitions {
		m.addTransition(&files[m.net.Transitions[i].Page], &m.net.Transitions[i])
	}
	for _, file := range files {
		pages = append(pages, file.add(file.transitions...).add(file.arcs...).add(tag("constraints")))
	}
	return pages, modules
}

func (m *modelFile) addPlace(page *pageFile, index int, at petri.Point) *element {
	p := &m.net.Places[index]
	ink, marking := inkOf(p.Colour), m.net.MarkingML(p)
	place := m.drawn("place", at, ink, "1").add(
		tag("text").holding(p.Name), size("ellipse", p.Name), point("token", -10, 0), point("marking", 0, 0),
		m.inscription("type", at.X+40, at.Y-beyond(""), ink, string(p.Colour)),
		m.inscription("initmark", at.X+30, at.Y+beyond(marking), ink, marking))
	page.add(place)
	page.places[index] = drawnPlace{place.get("id"), at}
	return place
}

// addModule draws a subpage's ports, and joins them to their sockets through a transition of the top page.
func (m *modelFile) addModule(top, sub *pageFile, page petri.Page) *element {
	var pairs strings.Builder
	for _, port := range page.Ports {
		m.addPlace(sub, port.Place, port.At).add(m.drawn("port", petri.Point{X: port.At.X - 40, Y: port.At.Y - nodeHeight/2}, "Black", "0", "type", "I/O"))
		fmt.Fprintf(&pairs, "(%s,%s)", sub.places[port.Place].id, top.places[port.Place].id)
	}
	label := m.drawn("subpageinfo", petri.Point{X: page.At.X, Y: page.At.Y - nodeHeight/2}, "Black", "0", "name", page.Name)
	module := m.box(top, page.Name, page.At, "", tag("subst", "subpage", sub.get("id"), "portsock", pairs.String()).add(label))
	for _, port := range page.Ports {
		m.addArc(top, module, port.Place, "BOTHDIR", page.At, "")
	}
	return module
}

func (m *modelFile) box(page *pageFile, name string, at petri.Point, guard string, substitution ...*element) *element {
	trans := m.drawn("trans", at, "Black", "1", "explicit", "false").add(tag("text").holding(name), size("box", name)).add(substitution...).add(
		point("binding", 7, -3), m.inscription("cond", at.X, at.Y+math.Copysign(beyond(guard), at.Y), "Black", guard))
	for _, unused := range []string{"time", "code", "priority"} {
		trans.add(m.inscription(unused, at.X+60, at.Y-30, "Black", ""))
	}
	page.transitions = append(page.transitions, trans)
	return trans
}

func (m *modelFile) addTransition(page *pageFile, t *petri.Transition) {
	trans := m.box(page, t.Name, t.At, m.net.GuardML(t))
	for i, arcs := range [][]petri.Arc{t.In, t.Out} {
		for _, arc := range arcs {
			// The inscriptions of the two arcs between one pair of nodes go on separate lines.
			share, lift, place := 0.42, lineY*0.6*float64(1-2*i), page.places[arc.Place].at
			switch colour := m.net.Places[arc.Place].Colour; {
			case colour == petri.QueueColour:
				share = 0.35
			case colour == petri.TrainColour && arc.Delay != petri.NoDelay:
				share = 0.62
			}
			label := petri.Point{X: t.At.X + share*(place.X-t.At.X), Y: t.At.Y + share*(place.Y-t.At.Y) + lift}
			m.addArc(page, trans, arc.Place, [...]string{"PtoT", "TtoP"}[i], label, m.net.ArcML(t, arc))
		}
	}
}

func (m *modelFile) addArc(page *pageFile, trans *element, place int, orientation string, label petri.Point, text string) {
	ink := inkOf(m.net.Places[place].Colour)
	page.arcs = append(page.arcs, m.drawn("arc", petri.Point{}, ink, "1", "orientation", orientation, "order", "1").add(
		tag("arrowattr", "headsize", "1.200000", "currentcyckle", "2"), tag("transend", "idref", trans.get("id")), tag("placeend", "idref", page.places[place].id),
		m.inscription("annot", label.X, label.Y, ink, text)))
}
