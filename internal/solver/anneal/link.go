package anneal

import "iter"

// A Link keeps one train behind another: its To starts at least Gap after its From does.
type Link struct {
	From, To Point
	Gap      int
}

// A Point is some operations of one train, of which each of its routes has exactly one.
type Point struct {
	Train      int
	Operations []int
}

// A linkEnd is one end of one of the problem's links.
type linkEnd int32

func endsOf(link int) (from, to linkEnd) { return linkEnd(2 * link), linkEnd(2*link + 1) }

func (e linkEnd) link() int      { return int(e) / 2 }
func (e linkEnd) isTo() bool     { return e%2 == 1 }
func (e linkEnd) other() linkEnd { return e ^ 1 }

func (l *layout) addLinks() {
	if len(l.Links) == 0 {
		return
	}
	l.linkEnds = make([][]linkEnd, len(l.ops))
	mark := func(p Point, end linkEnd) {
		for _, operation := range p.Operations {
			at := l.first[p.Train] + 1 + int32(operation)
			l.linkEnds[at] = append(l.linkEnds[at], end)
		}
	}
	for i, link := range l.Links {
		from, to := endsOf(i)
		mark(link.From, from)
		mark(link.To, to)
	}
}

// endsAt lists the ends of links that an operation may be.
func (l *layout) endsAt(op int32) []linkEnd {
	if l.linkEnds == nil {
		return nil
	}
	return l.linkEnds[op]
}

func (l *layout) gapOf(end linkEnd) int64 { return int64(l.Links[end.link()].Gap) }

// takeEnds notes that an event is now on its train's route, and so is the end of its links.
func (s *schedule) takeEnds(e int32) {
	for _, end := range s.endsAt(e) {
		if s.eventAtEnd[end] != e {
			s.journal = append(s.journal, change{endTaken, int32(end), s.eventAtEnd[end], 0})
			s.eventAtEnd[end] = e
		}
	}
}

// afterLinks returns the earliest that an operation's links let it start, and the event that it waits for
// longest. That is none if no link leads to it.
func (s *schedule) afterLinks(op int32) (earliest key, awaited int32) {
	awaited = none
	for _, end := range s.endsAt(op) {
		from := s.eventAtEnd[end.other()]
		if !end.isTo() || from == none {
			continue
		}
		ready := s.events[from].key.plus(s.gapOf(end))
		if awaited == none || ready > earliest {
			earliest = ready
			awaited = from
		}
	}
	return earliest, awaited
}

// linkedFrom yields the events that links keep behind one, each with its gap.
func (s *schedule) linkedFrom(e int32) iter.Seq2[int32, int64] {
	return func(yield func(int32, int64) bool) {
		for _, end := range s.endsAt(e) {
			to := s.eventAtEnd[end.other()]
			if !end.isTo() && to != none && !yield(to, s.gapOf(end)) {
				return
			}
		}
	}
}

// wakeLinks queues an event that has been timed with no regard for its links, and those that wait for it.
func (s *schedule) wakeLinks(e int32) {
	for _, end := range s.endsAt(e) {
		if waiting := s.eventAtEnd[end|1]; waiting != none {
			s.enqueue(waiting)
		}
	}
}

// waitForLinks keeps a label behind the events that are linked to its operation.
func (s *schedule) waitForLinks(l *label) {
	if ready, awaited := s.afterLinks(l.op); awaited != none {
		l.time = max(l.time, ready.time())
		l.rank = max(l.rank, s.events[awaited].key)
	}
}

// addLinkSpans states an event's links as claims. The first end holds a resource of the link's own
// until the gap is over, and the other end needs it for a moment.
func (f *fusion) addLinkSpans(start queued, version int32) {
	for _, end := range f.endsAt(start.event) {
		own := span{
			from: start.key, free: start.key, resource: int32(f.Resources + end.link()),
			train: f.ops[start.event].train, part: int32(len(f.parts)), version: version,
		}
		if !end.isTo() {
			own.from = -never
			own.free = start.key.plus(f.gapOf(end))
		}
		f.spans = append(f.spans, own)
	}
}
