package schematic

import (
	"cmp"
	"math"
	"slices"

	"github.com/railtime/railtime/internal/railway/trackplan"
)

// A strand is elements that follow each other along the straight, and so share a row.
type strand struct {
	elements   []int
	fromX, toX float64
	// level orders the rows. It is a fraction for a row that was put in between two others.
	level        float64
	isPlaced     bool
	branchesInto []branch
}

// A branch leads to another strand.
type branch struct {
	strand int
	atX    float64
	// beyond is the strand on the far side, where the branch crosses the other by a diamond. It is None otherwise.
	beyond int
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
				b := branch{strandOf[next.Element], d.x(e, end), trackplan.None}
				if other := &d.Elements[next.Element]; other.Kind == trackplan.Crossing && !isStraight(next.End) {
					if far, goesOn := d.joined(next.Element, other.Exits(next.End)[0]); goesOn {
						b.beyond = strandOf[far.Element]
					}
				}
				own.branchesInto = append(own.branchesInto, b)
			}
		}
	}
	return strands
}

// chooseRows places the longest strand first, and then always the longest that joins one already placed.
func (d *diagram) chooseRows() {
	strands := d.findStrands()
	levels := []float64{0}
	for range strands {
		s := nextStrand(strands)
		cost := func(level float64) int { return costOfLevel(strands, s, levels, level) }
		s.level = slices.MinFunc(candidates(levels), func(a, b float64) int { return cmp.Compare(cost(a), cost(b)) })
		s.isPlaced = true
		if at, isKnown := slices.BinarySearch(levels, s.level); !isKnown {
			levels = slices.Insert(levels, at, s.level)
		}
	}
	for _, s := range strands {
		for _, element := range s.elements {
			d.placed[element].row = slices.Index(levels, s.level)
		}
	}
}

// candidates lists the rows that there are, and then each place for a new one.
func candidates(levels []float64) []float64 {
	all := append(slices.Clone(levels), slices.Max(levels)+1, slices.Min(levels)-1)
	for i := 1; i < len(levels); i++ {
		all = append(all, (levels[i-1]+levels[i])/2)
	}
	return all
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

func isBetween(value, one, other float64) bool {
	return min(one, other) < value && value < max(one, other)
}

// costOfLevel counts how far a strand's branches would reach, and above all how much track would cross.
func costOfLevel(strands []strand, s *strand, levels []float64, level float64) (cost int) {
	const newRow, perRow, perCrossing, gapX = 50, 100, 1000, 30
	if !slices.Contains(levels, level) {
		cost = newRow
	}
	for _, b := range s.branchesInto {
		isKnown := b.beyond != trackplan.None && strands[b.beyond].isPlaced && strands[b.strand].isPlaced
		if isKnown && !isBetween(strands[b.strand].level, level, strands[b.beyond].level) {
			cost += perCrossing
		}
	}
	for _, other := range strands {
		if !other.isPlaced {
			continue
		}
		if other.level == level && other.fromX < s.toX+gapX && s.fromX < other.toX+gapX {
			return math.MaxInt
		}
		for _, b := range other.branchesInto {
			target := &strands[b.strand]
			if target.isPlaced && isBetween(level, other.level, target.level) && isBetween(b.atX, s.fromX, s.toX) {
				cost += perCrossing / 2 // each branch is met from both its ends
			}
		}
		for _, b := range s.branchesInto {
			target := &strands[b.strand]
			if !target.isPlaced || !isBetween(other.level, level, target.level) {
				continue
			}
			cost += perRow
			if isBetween(b.atX, other.fromX, other.toX) {
				cost += perCrossing
			}
		}
	}
	return cost
}
