package anneal

import (
	"cmp"
	"slices"
)

// A fusion is the parts in which two solutions differ. A part is a stretch of one train between two
// events on which they agree, and either version of it may be taken.
type fusion struct {
	*layout
	parts []fusedPart
	spans []span
}

type fusedPart struct {
	versions [2][]queued // the starts after the event that opens it, and before the one that ends it
	opens    int         // that event's index in the first solution
	gain     int64       // of the second version over the first
}

// A span is a claim as one version of a part makes it.
type span struct {
	from, free      key
	resource, train int32
	part, version   int32
}

// fuse returns the cheapest solution that takes each part from one of two, or the first if none is cheaper.
// Its starts keep every rule, but may be later than they need be.
//
// It is a fusion move (Lempitsky and others, 2010). Taking a part from the second forces the same for
// each part that it would run into, so the best mix is a closure of greatest weight.
func (l *layout) fuse(first, second *Solution) *Solution {
	f := &fusion{layout: l}
	f.compare(first.starts, second.starts)
	gains := make([]int64, len(f.parts))
	for i, part := range f.parts {
		gains[i] = part.gain
	}
	mixed := &Solution{Cost: first.Cost, layout: l}
	next := 0
	for i, taken := range heaviestClosure(gains, f.implications()) {
		if part := f.parts[i]; taken {
			mixed.starts = append(append(mixed.starts, first.starts[next:part.opens+1]...), part.versions[1]...)
			mixed.Cost -= part.gain
			next = part.opens + 1 + len(part.versions[0])
		}
	}
	if mixed.Cost >= first.Cost {
		return first
	}
	mixed.starts = append(mixed.starts, first.starts[next:]...)
	return mixed
}

// compare lists the parts. Both lists are in order of events, and agree on every train's first.
func (f *fusion) compare(a, b []queued) {
	for i, k := 0, 0; i < len(a); {
		endA := i + 1
		endB := k + 1
		for (endA < len(a) || endB < len(b)) && (endA == len(a) || endB == len(b) || a[endA] != b[endB]) {
			if endB == len(b) || (endA < len(a) && a[endA].event < b[endB].event) {
				endA++
			} else {
				endB++
			}
		}
		if endA > i+1 || endB > k+1 {
			gain := f.addVersion(a, i, endA, 0) - f.addVersion(b, k, endB, 1)
			f.parts = append(f.parts, fusedPart{[2][]queued{a[i+1 : endA], b[k+1 : endB]}, i, gain})
		}
		i = endA
		k = endB
	}
}

// addVersion notes the claims of the next part in one solution, and returns its penalties.
func (f *fusion) addVersion(starts []queued, opens, end int, version int32) (penalties int64) {
	for i := opens; i < end; i++ {
		o := &f.ops[starts[i].event]
		penalties += o.penalty(starts[i].key.time())
		f.addLinkSpans(starts[i], version)
		for _, c := range f.claims[o.claims:o.end] {
			ends := starts[i].key
			if !c.momentary {
				ends = starts[i+1].key
			}
			f.spans = append(f.spans, span{
				starts[i].key, ends.plus(c.release), c.resource, c.train, int32(len(f.parts)), version,
			})
		}
	}
	return penalties
}

// implications lists, for each part, those whose first version its second runs into.
func (f *fusion) implications() [][]int32 {
	slices.SortFunc(f.spans, func(a, b span) int {
		if a.resource != b.resource {
			return int(a.resource - b.resource)
		}
		return cmp.Compare(a.from, b.from)
	})
	forces := make([][]int32, len(f.parts))
	for i, one := range f.spans {
		for _, other := range f.spans[i+1:] {
			if other.resource != one.resource || other.from >= one.free {
				break
			}
			if other.version == one.version || other.train == one.train {
				continue
			}
			parts := [2]int32{one.part, other.part}
			taken := parts[other.version]
			forced := parts[one.version]
			if !slices.Contains(forces[taken], forced) {
				forces[taken] = append(forces[taken], forced)
			}
		}
	}
	return forces
}
