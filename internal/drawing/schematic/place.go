// Package schematic lays out a track plan as a signaller's diagram, and draws it.
//
// Track runs from left to right. Each run of straight track keeps one row, and branches lead from row to row.
package schematic

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/drawing/svg"
	"github.com/railtime/railtime/internal/railway/trackplan"
)

// A placed element has a joint at each end. Joined ports share theirs.
type placed struct {
	isRight [4]bool // by end: it is on the element's right
	joints  [4]int
	// isCut marks the ends whose neighbour is drawn elsewhere, since the track turns back or closes a circle there.
	isCut  [4]bool
	widthX float64
	row    int
}

type diagram struct {
	*trackplan.Track
	placed []placed
	jointX []float64
}

func place(track *trackplan.Track) *diagram {
	d := &diagram{Track: track, placed: make([]placed, len(track.Elements))}
	d.orient()
	order := d.cutCircles()
	d.addJoints()
	d.spread(order)
	d.chooseRows()
	return d
}

// orient turns each element so that it follows its neighbour. It starts at platforms, whose end a is on the left.
func (d *diagram) orient() {
	isDone := make([]bool, len(d.Elements))
	var turn func(element int, end trackplan.End, isRight bool)
	turn = func(element int, end trackplan.End, isRight bool) {
		isDone[element] = true
		own := &d.placed[element]
		aIsRight := isRight == (end == trackplan.A ||
			(end == trackplan.C && d.Elements[element].Kind == trackplan.Crossing))
		own.isRight = [4]bool{aIsRight, !aIsRight, !aIsRight, !aIsRight}
		if d.Elements[element].Kind == trackplan.Crossing {
			own.isRight[trackplan.C] = aIsRight
			d.turnOtherLine(element, end, isDone)
		}
		for _, out := range d.Elements[element].Ends() {
			if joined, goesOn := d.Beyond(trackplan.Port{Element: element, End: out}); goesOn &&
				!isDone[joined.Element] {
				turn(joined.Element, joined.End, !own.isRight[out])
			}
		}
	}
	for _, onlyPlatforms := range []bool{true, false} {
		for e := range d.Elements {
			if !isDone[e] && (d.Elements[e].IsPlatform() || !onlyPlatforms) {
				turn(e, trackplan.A, false)
			}
		}
	}
}

// turnOtherLine lets a crossing's second line follow a neighbour that is already turned.
func (d *diagram) turnOtherLine(crossing int, entered trackplan.End, isDone []bool) {
	ends := [2]trackplan.End{trackplan.C, trackplan.D}
	if entered >= trackplan.C {
		ends = [2]trackplan.End{trackplan.A, trackplan.B}
	}
	for i, end := range ends {
		if joined, goesOn := d.Beyond(trackplan.Port{Element: crossing, End: end}); goesOn && isDone[joined.Element] {
			d.placed[crossing].isRight[end] = !d.placed[joined.Element].isRight[joined.End]
			d.placed[crossing].isRight[ends[1-i]] = !d.placed[crossing].isRight[end]
		}
	}
}

// joined returns the port that is drawn against another, if there is one.
func (d *diagram) joined(element int, end trackplan.End) (trackplan.Port, bool) {
	port, goesOn := d.Beyond(trackplan.Port{Element: element, End: end})
	return port, goesOn && !d.placed[element].isCut[end]
}

// cutCircles parts the track where it cannot run from left to right, and returns the elements in that order.
func (d *diagram) cutCircles() (order []int) {
	const unseen, open, closed = 0, 1, 2
	states := make([]int, len(d.Elements))
	var visit func(element int)
	visit = func(element int) {
		states[element] = open
		own := &d.placed[element]
		for _, end := range d.Elements[element].Ends() {
			next, goesOn := d.joined(element, end)
			switch {
			case !goesOn:
			case own.isRight[end] == d.placed[next.Element].isRight[next.End] ||
				(own.isRight[end] && states[next.Element] == open):
				own.isCut[end] = true
				d.placed[next.Element].isCut[next.End] = true
			case own.isRight[end] && states[next.Element] == unseen:
				visit(next.Element)
			}
		}
		states[element] = closed
		order = append(order, element)
	}
	for e := range d.Elements {
		if states[e] == unseen {
			visit(e)
		}
	}
	slices.Reverse(order)
	return order
}

func (d *diagram) addJoints() {
	const leastX, pointsX, forSignalX, paddingX = 44, 64, 34, 10
	for e := range d.Elements {
		element := &d.Elements[e]
		own := &d.placed[e]
		own.widthX = max(leastX, labelScale*svg.TextWidth(element.ID)+paddingX)
		if element.Kind != trackplan.Plain {
			own.widthX = max(own.widthX, pointsX)
		}
		for _, end := range element.Ends() {
			if element.MainSignals[end] != trackplan.None || element.Warners[end] != trackplan.None {
				own.widthX += forSignalX
			}
			if other, isJoined := d.joined(e, end); isJoined && other.Element < e {
				own.joints[end] = d.placed[other.Element].joints[other.End]
			} else {
				own.joints[end] = len(d.jointX)
				d.jointX = append(d.jointX, 0)
			}
		}
	}
}

// A spring holds one joint at least so far to the right of another, and pulls it towards just that.
type spring struct {
	left, right       int
	leastX, stiffness float64
}

// spread puts every joint as far left as it can be, and then shares the slack out, least of it to points.
func (d *diagram) spread(order []int) {
	const rounds, stiffPoints = 3000, 30
	springs := make([][]spring, len(d.jointX))
	for _, e := range order {
		own := &d.placed[e]
		stiffness := 1.0
		if d.Elements[e].Kind != trackplan.Plain {
			stiffness = stiffPoints
		}
		for _, left := range d.Elements[e].Ends() {
			for _, right := range d.Elements[e].Ends() {
				if s := (spring{own.joints[left], own.joints[right], own.widthX, stiffness}); !own.isRight[left] &&
					own.isRight[right] {
					d.jointX[s.right] = max(d.jointX[s.right], d.jointX[s.left]+s.leastX)
					springs[s.left] = append(springs[s.left], s)
					springs[s.right] = append(springs[s.right], s)
				}
			}
		}
	}
	for range rounds {
		for joint, own := range springs {
			d.jointX[joint] = d.restingX(joint, own)
		}
	}
	leftmost := slices.Min(d.jointX)
	for joint := range d.jointX {
		d.jointX[joint] -= leftmost
	}
}

func (d *diagram) restingX(joint int, springs []spring) float64 {
	least := math.Inf(-1)
	most := math.Inf(1)
	var pull, stiffness float64
	for _, s := range springs {
		wanted := d.jointX[s.left] + s.leastX
		if s.left == joint {
			wanted = d.jointX[s.right] - s.leastX
			most = min(most, wanted)
		} else {
			least = max(least, wanted)
		}
		pull += wanted * s.stiffness
		stiffness += s.stiffness
	}
	return min(max(pull/stiffness, least), most)
}

func (d *diagram) x(element int, end trackplan.End) float64 {
	return d.jointX[d.placed[element].joints[end]]
}
