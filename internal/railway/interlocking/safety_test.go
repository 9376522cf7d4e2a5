package interlocking_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

// A course is a way through station B.
type course struct {
	routes, tokens [2]int // in and out
	path           []int
	platform       int // its place in the path
	reverses       bool
}

// A walker is a train in the state search. Its body is what it physically stands on, whatever the engine believes.
type walker struct {
	*course
	ahead  int // of its path: the elements that it has entered
	behind int // and left
	asked  [2]bool
}

type world struct {
	*interlocking.Engine
	trains [2]walker
}

func (w world) clone() world {
	engine := *w.Engine
	engine.States, engine.Grants, engine.Holders = slices.Clone(engine.States), slices.Clone(engine.Grants), slices.Clone(engine.Holders)
	w.Engine = &engine
	return w
}

func (w world) key() string {
	var key []byte
	for _, s := range w.States {
		key = append(key, byte(s.Status), byte(s.Train), byte(s.Position), map[bool]byte{true: 1}[s.Overlap])
	}
	for _, g := range w.Grants {
		key = append(key, byte(g.Route), byte(g.Train), map[bool]byte{true: 1}[g.CallOn])
	}
	return string(key) + fmt.Sprint(w.Holders, w.trains)
}

func (t walker) body() []int { return t.path[t.behind:t.ahead] }

func (t walker) standsIn() bool { return t.behind == t.platform && t.ahead == t.platform+1 }

// moves returns every world that one action of a signaller or of train t leads to. A driver obeys
// the signals and nothing else.
func (w world) moves(t int) (next []world) {
	try := func(act func(w world, own *walker) bool) {
		changed := w.clone()
		own := changed.trains[t]
		if act(changed, &own) {
			changed.trains[t] = own
			next = append(next, changed)
		}
	}
	c := w.trains[t].course
	for i, route := range c.routes {
		for _, request := range []func(*interlocking.Engine, int, int) *interlocking.Refusal{(*interlocking.Engine).Request, (*interlocking.Engine).RequestCallOn} {
			try(func(w world, own *walker) bool {
				wanted := !own.asked[i] && (i == 0 && own.behind == 0 && w.Holders[c.tokens[0]] == t || i == 1 && own.asked[0] && (!c.reverses || own.standsIn()))
				own.asked[i] = true
				return wanted && request(w.Engine, route, t) == nil
			})
		}
		try(func(w world, own *walker) bool {
			own.asked[i] = false
			return w.Grants[w.Routes[route].Signal].Train == t && !own.asked[1] && w.Cancel(route)
		})
	}
	try(func(w world, own *walker) bool { // it takes the token at the station before
		free := own.ahead == 0 && w.Holders[c.tokens[0]] == interlocking.None
		w.Holders[c.tokens[0]] = t
		return free
	})
	try(func(w world, own *walker) bool { return w.moveFront(t, own) })
	try(func(w world, own *walker) bool { return w.moveRear(t, own) })
	try(func(w world, own *walker) bool {
		w.Arrive(c.routes[0], t)
		return own.standsIn()
	})
	return next
}

func (w world) moveFront(t int, own *walker) bool {
	if own.ahead == len(own.path) || own.ahead == 0 && w.Holders[own.tokens[0]] != t || own.ahead-own.behind == 2 {
		return false
	}
	route := own.routes[min(own.ahead/(own.platform+1), 1)]
	if own.ahead == 1 || own.ahead == own.platform+1 {
		if signal := w.Routes[route].Signal; w.Aspect(signal) == interlocking.Red {
			return false
		}
	}
	w.Enter(own.path[own.ahead], t, route)
	own.ahead++
	return true
}

func (w world) moveRear(t int, own *walker) bool {
	if own.ahead-own.behind < 2 && (own.ahead < len(own.path) || own.behind == len(own.path)) {
		return false
	}
	w.Leave(own.path[own.behind], t)
	if own.behind++; own.behind == 2 {
		w.ReturnToken(own.tokens[0], t)
	} else if own.behind == len(own.path) {
		w.ReturnToken(own.tokens[1], t)
	}
	return true
}

// claims lists what a train stands on or has a route over, and the section that it has been let into.
func (t walker) claims() (elements []int, section int) {
	end, section := t.ahead, interlocking.None
	if t.asked[0] {
		end = max(end, t.platform+1)
	}
	if t.asked[1] && t.behind < len(t.path) {
		end, section = len(t.path), t.tokens[1]
	}
	return t.path[t.behind:end], section
}

// danger says what is wrong with a world, or with the step to it.
func (w world) danger(before world) string {
	one, oneSection := w.trains[0].claims()
	other, otherSection := w.trains[1].claims()
	if slices.ContainsFunc(one, func(e int) bool { return slices.Contains(other, e) }) {
		return "two routes conflict"
	}
	for t, section := range []int{oneSection, otherSection} {
		if rival := w.trains[1-t]; section != interlocking.None && (oneSection == otherSection || rival.ahead > 0 && rival.behind < 2 && rival.tokens[0] == section) {
			return "a second token is out"
		}
	}
	under := slices.Concat(before.trains[0].body(), before.trains[1].body())
	if slices.ContainsFunc(under, func(e int) bool { return w.States[e].Position != before.States[e].Position }) {
		return "points moved under a train"
	}
	under = slices.Concat(w.trains[0].body(), w.trains[1].body())
	for s, grant := range w.Grants {
		if grant.Route != interlocking.None && w.Aspect(s).Proceed() {
			r := w.Routes[grant.Route]
			if slices.ContainsFunc(slices.Concat(r.Elements[r.Guarded:], r.Overlap), func(e int) bool { return slices.Contains(under, e) }) {
				return "a signal shows proceed into occupied track"
			}
		}
	}
	return ""
}

// absolute gives each track of each section a token, which is what the search's trains carry.
func absolute(p *plan.Plan, reversible bool) *plan.Plan {
	for i := range p.Sections {
		p.Sections[i].Block, p.Sections[i].Reversible = plan.AbsoluteBlock, reversible
	}
	return p
}

func terminusAtB() *plan.Plan { return absolute(testkit.Simple("AB", 2), false) }

// courseOf reads "AC2": from A to C over track 2. A small letter is the wrong line.
func courseOf(standard *interlocking.Standard, text string) *course {
	ends := strings.ToUpper(text)
	in, out := wayOf(standard, ends[0], 'B', int(text[0]-ends[0])/32), wayOf(standard, 'B', ends[1], int(text[1]-ends[1])/32)
	track := int(text[2] - '0')
	c := &course{routes: [2]int{in.Arriving(track)[0].Route, out.Leaving(track)[0].Route}, tokens: [2]int{
		in.Token, out.Token,
	}, reverses: in.Enters == out.Leaves}
	c.path, c.platform = slices.Concat(standard.Routes[c.routes[0]].Elements, standard.Routes[c.routes[1]].Elements), len(standard.Routes[c.routes[0]].Elements)-1
	return c
}

func TestEveryReachableStateIsSafe(t *testing.T) {
	testkit.Thorough(t)
	for name, c := range map[string]struct {
		plan    *plan.Plan
		courses string
	}{
		"crossing":        {testkit.Simple("ABC", 1), "AC1 AC2 CA1 CA2"},
		"single junction": {testkit.Fork(1), "AC1 AD2 DA1 CA2 CD1"},
		"flat junction":   {absolute(testkit.Fork(2), false), "AC1 AD1 AD2 CA2 DA2 DA1 CD2"},
		"terminus":        {terminusAtB(), "AA1 AA2"},
		"wrong line":      {absolute(testkit.Simple("ABC", 2), true), "Ac1 aC1 CA2 cA2"},
	} {
		standard, courses, states, meets := standardOf(t, c.plan), strings.Fields(c.courses), 0, 0
		for i, one := range courses {
			for _, other := range courses[:i+1] {
				seen := map[string]bool{}
				for open := []world{{interlocking.NewEngine(&standard.Layout), [2]walker{{course: courseOf(standard, one)}, {course: courseOf(standard, other)}}}}; len(open) > 0; open = open[1:] {
					w := open[0]
					for _, next := range slices.Concat(w.moves(0), w.moves(1)) {
						if danger := next.danger(w); danger != "" {
							require.Fail(t, danger, "%s: %s and %s, at %v", name, one, other, next.trains)
						}
						if key := next.key(); !seen[key] {
							seen[key], open = true, append(open, next)
						}
					}
					if w.trains[0].standsIn() && w.trains[1].standsIn() {
						meets++
					}
				}
				states += len(seen)
			}
		}
		t.Log(name, states, "states")
		assert.Positive(t, meets, "%s: the search never got two trains into the station", name)
	}
}

// Each row is an arrival and a departure at one end of B, read off a drawing of the tracks.
func TestMovesConflictOnlyWhereTheyCross(t *testing.T) {
	junction, wrong := absolute(testkit.Fork(2), false), absolute(testkit.Simple("ABC", 2), true)
	for _, c := range []struct {
		plan             *plan.Plan
		arrives, departs string
		conflict         bool
	}{
		{junction, "DA2", "AC1", true}, // from the branch, over the main line's way out
		{junction, "CA2", "AD1", false},
		{junction, "DA2", "AD1", false},
		{junction, "CA2", "AC1", false},
		{terminusAtB(), "AA1", "AA2", false},
		{terminusAtB(), "AA2", "AA1", true},
		{wrong, "CA2", "AC1", false},
		{wrong, "cA2", "Ac1", true},
	} {
		standard := standardOf(t, c.plan)
		engine := interlocking.NewEngine(&standard.Layout)
		require.Nil(t, engine.Request(courseOf(standard, c.arrives).routes[0], 1))
		assert.Equal(t, c.conflict, engine.Request(courseOf(standard, c.departs).routes[1], 2) != nil, "%s and %s", c.arrives, c.departs)
	}
}

func TestFourAspectsWarnTwoSignalsAhead(t *testing.T) {
	for signalling, want := range map[plan.Signalling]string{plan.TwoAspect: "[G G G]", plan.ThreeAspect: "[G G Y]", plan.FourAspect: "[G YY Y]"} {
		p := testkit.Simple("AB", 2)
		p.Settings.Signalling, p.Settings.BlockLengthM = signalling, 1000
		standard := standardOf(t, p)
		engine, blocks := interlocking.NewEngine(&standard.Layout), wayOf(standard, 'A', 'B', 0).Open[1:4]
		var aspects []interlocking.Aspect
		for _, block := range slices.Backward(blocks) {
			require.Nil(t, engine.Request(block.Route, 1))
			aspects = slices.Insert(aspects, 0, engine.Aspect(standard.Routes[block.Route].Signal))
		}
		assert.Equal(t, want, fmt.Sprint(aspects))
	}
}
