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

func (m *modelFile) page() *element {
	page := m.identified("page").add(tag("pageattr", "name", "Line"))
	places := make([]string, len(m.net.Places))
	for i := range m.net.Places {
		p := &m.net.Places[i]
		ink, marking := inkOf(p.Colour), m.net.MarkingML(p)
		place := m.drawn("place", p.At, ink, "1").add(
			tag("text").holding(p.Name), size("ellipse", p.Name), point("token", -10, 0), point("marking", 0, 0),
			m.inscription("type", p.At.X+40, p.At.Y-beyond(""), ink, string(p.Colour)),
			m.inscription("initmark", p.At.X+30, p.At.Y+beyond(marking), ink, marking))
		places[i] = place.get("id")
		page.add(place)
	}
	var arcs []*element
	for i := range m.net.Transitions {
		t := &m.net.Transitions[i]
		guard := m.net.GuardML(t)
		trans := m.drawn("trans", t.At, "Black", "1", "explicit", "false").add(
			tag("text").holding(t.Name), size("box", t.Name), point("binding", 7, -3),
			m.inscription("cond", t.At.X, t.At.Y+math.Copysign(beyond(guard), t.At.Y), "Black", guard))
		for _, unused := range []string{"time", "code", "priority"} {
			trans.add(m.inscription(unused, t.At.X+60, t.At.Y-30, "Black", ""))
		}
		page.add(trans)
		for _, arc := range t.In {
			arcs = append(arcs, m.arc(t, arc, "PtoT", trans.get("id"), places[arc.Place]))
		}
		for _, arc := range t.Out {
			arcs = append(arcs, m.arc(t, arc, "TtoP", trans.get("id"), places[arc.Place]))
		}
	}
	return page.add(arcs...).add(tag("constraints"))
}

// arc puts the inscriptions of the two arcs between one pair of nodes on separate lines.
func (m *modelFile) arc(t *petri.Transition, arc petri.Arc, orientation, trans, place string) *element {
	p := &m.net.Places[arc.Place]
	share, lift := 0.42, -lineY*0.6
	if orientation == "PtoT" {
		lift = -lift
	}
	if p.Colour == petri.QueueColour {
		share = 0.35
	}
	if p.Colour == petri.TrainColour && arc.Delay != petri.NoDelay {
		share = 0.62
	}
	ink := inkOf(p.Colour)
	return m.drawn("arc", petri.Point{}, ink, "1", "orientation", orientation, "order", "1").add(
		tag("arrowattr", "headsize", "1.200000", "currentcyckle", "2"), tag("transend", "idref", trans), tag("placeend", "idref", place),
		m.inscription("annot", t.At.X+share*(p.At.X-t.At.X), t.At.Y+share*(p.At.Y-t.At.Y)+lift, ink, m.net.ArcML(t, arc)))
}
