package schematic

import (
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway/trackplan"
)

// A strand is elements that follow each other along the straight, and so share a row.
type strand struct {
	elements     []int
	fromX, toX   float64
	row          int
	isPlaced     bool
	branchesInto []branch
}

// A branch leads to another strand.
type branch struct {
	strand int
	atX    float64
}

func isStraight(end trackplan.End) bool { return end == trackplan.A || end == trackplan.B }

func (d *diagram) findStrands() []strand {
	var strands []strand
	strandOf := slices.Repeat([]int{trackplan.None}, len(d.Elements))
	var gather func(element int, s *strand)
	gather = func(element int, s *strand) {
		strandOf[element] = len(strands)
		s.elements = append(s.elements, element)
		for _, end := range []trackplan.End{trackplan.A, trackplan.B} {
			s.fromX = min(s.fromX, d.x(element, end))
			s.toX = max(s.toX, d.x(element, end))
			if next, isJoined := d.joined(element, end); isJoined && isStraight(next.End) &&
				strandOf[next.Element] < 0 {
				gather(next.Element, s)
			}
		}
	}
	for e := range d.Elements {
		if strandOf[e] == trackplan.None {
			s := strand{fromX: math.Inf(1), toX: math.Inf(-1)}
			gather(e, &s)
			strands = append(strands, s)
		}
	}
	for e := range d.Elements {
		for _, end := range d.Elements[e].Ends() {
			if next, isJoined := d.joined(e, end); isJoined && strandOf[next.Element] != strandOf[e] {
				own := &strands[strandOf[e]]
				own.branchesInto = append(own.branchesInto, branch{strandOf[next.Element], d.x(e, end)})
			}
		}
	}
	return strands
}

// chooseRows places the longest strand first, and then always the longest that joins one already placed.
func (d *diagram) chooseRows() {
	strands := d.findStrands()
	lowest := 0
	for range strands {
		s := nextStrand(strands)
		leastCost := math.MaxInt
		for distance := 0; distance <= len(strands) && distance < leastCost; distance++ {
			for _, row := range []int{distance, -distance} {
				if cost := costOfRow(strands, s, row); cost < leastCost {
					leastCost = cost
					s.row = row
				}
			}
		}
		s.isPlaced = true
		lowest = min(lowest, s.row)
	}
	for _, s := range strands {
		for _, element := range s.elements {
			d.placed[element].row = s.row - lowest
		}
	}
}

func nextStrand(strands []strand) (next *strand) {
	const joinedCounts = 1e9
	best := -1.0
	for i := range strands {
		s := &strands[i]
		score := s.toX - s.fromX
		if slices.ContainsFunc(s.branchesInto, func(b branch) bool { return strands[b.strand].isPlaced }) {
			score += joinedCounts
		}
		if !s.isPlaced && score > best {
			best = score
			next = s
		}
	}
	return next
}

// costOfRow counts how far a strand's branches would reach, and above all how much track they would cross.
func costOfRow(strands []strand, s *strand, row int) (cost int) {
	const perRow, perCrossing, gapX = 100, 1000, 60
	for _, other := range strands {
		if other.isPlaced && other.row == row && other.fromX < s.toX+gapX && s.fromX < other.toX+gapX {
			return math.MaxInt
		}
	}
	for _, b := range s.branchesInto {
		target := strands[b.strand]
		if !target.isPlaced {
			continue
		}
		low := min(row, target.row)
		high := max(row, target.row)
		cost += perRow * (high - low)
		for _, other := range strands {
			if other.isPlaced && other.row > low && other.row < high && other.fromX < b.atX && b.atX < other.toX {
				cost += perCrossing
			}
		}
	}
	return cost
}
