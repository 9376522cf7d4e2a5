package solver

import "slices"

// split shares the requests between the lanes. The trains of one part can never meet those of
// the other, so both lanes' changes can be kept. Where there is no such cut, both lanes get the
// same part, the whole, and compete.
func (g *generator) split() [lanes]*part {
	if !g.waysMeet {
		out := g.partOf(func(r *request) bool { return r.Service.Way == Out })
		in := g.partOf(func(r *request) bool { return r.Service.Way == In })
		if len(out.members) > 0 && len(in.members) > 0 {
			return [lanes]*part{out, in}
		}
	}
	if n := len(g.requests); n > 0 {
		// The cut moves about the middle of the day, so that no request is always left out.
		const places = 7
		first, last := g.requests[0].busy.from, g.requests[n-1].busy.until
		cut := first + (last-first)*(2+g.round*3%places)/(places+3)
		// A day that repeats is a ring, and needs a second cut, which moves about the night.
		dawn, dusk := -never, never
		if c := g.cycle; c.period > 0 {
			dawn = c.hours.from + (c.hours.until-c.period-c.hours.from)*(g.round%places)/(places-1)
			dusk = dawn + c.period
		}
		early := g.partOf(func(r *request) bool { return r.busy.from >= dawn && r.busy.until <= cut })
		late := g.partOf(func(r *request) bool { return r.busy.from >= cut && r.busy.until <= dusk })
		if min(last-first, dusk-dawn) > 3*g.longest && dawn < cut && cut < dusk && len(early.members) > 0 && len(late.members) > 0 {
			return [lanes]*part{early, late}
		}
	}
	whole := g.partOf(func(*request) bool { return true })
	return [lanes]*part{whole, whole}
}

func (p *problem) partOf(belongs func(*request) bool) *part {
	in := &part{has: make([]bool, len(p.requests))}
	for i := range p.requests {
		if in.has[i] = belongs(&p.requests[i]); in.has[i] {
			in.members = append(in.members, i)
		}
	}
	return in
}

func merge(parts [lanes]*part, first, second layout) layout {
	merged := slices.Clone(first)
	for _, i := range parts[1].members {
		merged[i] = second[i]
	}
	return merged
}

// waysMeet reports whether trains of one direction can hinder those of the other.
func (l *Line) waysMeet() bool {
	return slices.ContainsFunc(l.Sections, func(s Section) bool { return s.Single }) ||
		slices.ContainsFunc(l.Stations, func(s Station) bool { return slices.Contains(s.Tracks, BothWays) })
}
