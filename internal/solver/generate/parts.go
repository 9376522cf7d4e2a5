package generate

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

// split shares the requests between the workers. The trains of one part can never meet those of
// the other, so both workers' changes can be kept. Where there is no such cut, both workers get the
// same part, the whole, and compete.
func (g *generator) split() [model.Workers]*part {
	if sides := g.sided(); sides != nil {
		return *sides
	}
	if n := len(g.requests); n > 0 && !g.joined() {
		// The cut moves about the middle of the day, so that no request is always left out.
		const places = 7
		first := g.requests[0].busy.From
		last := g.requests[n-1].busy.Until
		cut := first + (last-first)*(2+g.round*3%places)/(places+3)
		// A day that repeats is a ring, and needs a second cut, which moves about the night.
		dawn := -model.Never
		dusk := model.Never
		if c := g.cycle; c.Period > 0 {
			dawn = c.Hours.From + (c.Hours.Until-c.Period-c.Hours.From)*(g.round%places)/(places-1)
			dusk = dawn + c.Period
		}
		early := g.partOf(func(r *request) bool { return r.busy.From >= dawn && r.busy.Until <= cut })
		late := g.partOf(func(r *request) bool { return r.busy.From >= cut && r.busy.Until <= dusk })
		if min(last-first, dusk-dawn) > 3*g.longest && dawn < cut && cut < dusk && len(early.members) > 0 &&
			len(late.members) > 0 {
			return [model.Workers]*part{early, late}
		}
	}
	whole := g.whole()
	return [model.Workers]*part{whole, whole}
}

func (p *prepared) whole() *part { return p.partOf(func(*request) bool { return true }) }

// sided returns the two sides, if both have requests.
func (p *prepared) sided() *[model.Workers]*part {
	one := p.partOf(func(r *request) bool { return r.side == 0 })
	other := p.partOf(func(r *request) bool { return r.side == 1 })
	if p.joined() || len(one.members) == 0 || len(other.members) == 0 {
		return nil
	}
	return &[model.Workers]*part{one, other}
}

// joined reports whether trains that never meet still depend on each other.
func (p *prepared) joined() bool { return p.Fleet.Counted || len(p.feeds) > 0 }

func (p *prepared) partOf(belongs func(*request) bool) *part {
	in := &part{has: make([]bool, len(p.requests))}
	for i := range p.requests {
		in.has[i] = belongs(&p.requests[i])
		if in.has[i] {
			in.members = append(in.members, i)
		}
	}
	return in
}

func merge(parts [model.Workers]*part, first, second layout) layout {
	merged := slices.Clone(first)
	for _, i := range parts[1].members {
		merged[i] = second[i]
	}
	return merged
}
