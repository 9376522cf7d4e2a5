// Package topology joins stations into a network, and finds the ways that trains can take through it.
//
// A station has two ends. A train that leaves by the end at which it came has reversed.
package topology

import "math"

// An End is one of a station's two ends.
type End uint8

// The ends. A line comes in at the first, and goes on from the second.
const (
	NoEnd End = iota
	First
	Second
)

// Other returns the opposite end.
func (e End) Other() End { return First + Second - e }

// A Point is a station on a line.
type Point struct {
	Station int
	Km      float64
	Turned  bool // the line comes in at its second end
}

// A Network is stations and the sections between them.
type Network struct {
	Lines    [][]Point
	Sections []Section
	Links    [][]Link // by the station that they leave
}

// A Section joins two neighbours. It runs out from Lines[Line][At] to the point after.
type Section struct {
	From, To int
	LengthM  float64
	Line, At int
}

// A Link is a section in one direction.
type Link struct {
	Section, From, To int
	Back              bool // against the section's own direction
	Leaves, Enters    End
}

// Reversed returns the same section the other way.
func (l Link) Reversed() Link { return Link{l.Section, l.To, l.From, !l.Back, l.Enters, l.Leaves} }

// A Mismatch is a point at which a line lists a section again, with another length or other ends.
type Mismatch struct {
	Line, At, Section int
	Ends              bool
}

// sameLengthM is how far two lengths may differ and be the same. Kilometres are given to the metre.
const sameLengthM = 0.5

// New joins so many stations by lines. Lines that list the same two neighbours share their section.
func New(stations int, lines [][]Point) (*Network, []Mismatch) {
	n := &Network{Lines: lines, Links: make([][]Link, stations)}
	var mismatches []Mismatch
	for line, points := range lines {
		for at := 1; at < len(points); at++ {
			from := points[at-1]
			to := points[at]
			link := Link{len(n.Sections), from.Station, to.Station, false, Second, First}
			lengthM := math.Abs(to.Km-from.Km) * 1000
			if from.Turned {
				link.Leaves = First
			}
			if to.Turned {
				link.Enters = Second
			}
			switch known, shared := n.Link(link.From, link.To); {
			case !shared:
				n.Sections = append(n.Sections, Section{link.From, link.To, lengthM, line, at - 1})
				n.Links[link.From], n.Links[link.To] = append(n.Links[link.From], link),
					append(n.Links[link.To], link.Reversed())
			case math.Abs(n.Sections[known.Section].LengthM-lengthM) > sameLengthM:
				mismatches = append(mismatches, Mismatch{line, at, known.Section, false})
			case known.Leaves != link.Leaves || known.Enters != link.Enters:
				mismatches = append(mismatches, Mismatch{line, at, known.Section, true})
			}
		}
	}
	return n, mismatches
}

// Link returns the link from one station to a neighbour.
func (n *Network) Link(from, to int) (Link, bool) {
	for _, link := range n.Links[from] {
		if link.To == to {
			return link, true
		}
	}
	return Link{}, false
}
