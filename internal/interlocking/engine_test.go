package interlocking_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/interlocking"
	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/testkit"
)

// crossing is station B of a single line.
type crossing struct {
	*interlocking.Engine
	ways [2]interlocking.Way
}

func newCrossing(t *testing.T) crossing {
	t.Helper()
	line, err := railway.New(testkit.Simple("ABC", 1))
	require.NoError(t, err)
	standard := interlocking.NewStandard(line)
	return crossing{interlocking.NewEngine(&standard.Layout), standard.Ways[1]}
}

func (c crossing) element(name string) int {
	return slices.IndexFunc(c.Elements, func(e interlocking.Element) bool { return e.Station == 1 && e.Name == name })
}

// String lists all that differs from rest: reserved circuits, [occupied] ones, points to the loop, and aspects.
func (c crossing) String() string {
	var words []string
	for name := range strings.FieldsSeq("1T 3T 9T 111T 61T 62T 112T 10T 4T 2T") {
		state := c.States[c.element(name)]
		if state.Position > 0 {
			name += "/loop"
		}
		if state.Status == interlocking.Occupied {
			name = "[" + name + "]"
		}
		if state.Status != interlocking.Clear {
			words = append(words, name)
		}
	}
	var aspects []string
	for s, signal := range c.Signals {
		atRest := interlocking.Red
		if signal.Kind == interlocking.Warner {
			atRest = interlocking.Yellow
		}
		if signal.Station == 1 && c.Aspect(s) != atRest {
			aspects = append(aspects, signal.Name+"="+string(c.Aspect(s)))
		}
	}
	slices.Sort(aspects)
	return strings.Join(append(words, aspects...), " ")
}

func TestTheRouteTable(t *testing.T) {
	const straight, loop = 1, 2
	type route func(interlocking.Track) int
	arrive, depart := route(func(t interlocking.Track) int { return t.Arrive }), route(func(t interlocking.Track) int { return t.Depart })
	for _, row := range []struct {
		way, track int
		routes     []route
		want       string
	}{
		{0, straight, nil, ""},
		{0, straight, []route{arrive}, "1T 3T 9T 111T 61T 112T 10T H3=Y W1=G"},
		{0, loop, []route{arrive}, "1T 3T 9T 111T/loop 62T 112T/loop 10T H3=Y+J"},
		{0, straight, []route{depart}, "112T 10T 4T 2T S15=G"},
		{0, loop, []route{depart}, "112T/loop 10T 4T 2T S17=G"},
		{0, straight, []route{arrive, depart}, "1T 3T 9T 111T 61T 112T 10T 4T 2T H3=G S15=G W1=G"},
		{1, straight, []route{arrive}, "9T 111T 61T 112T 10T 4T 2T H4=Y W2=G"},
		{1, loop, []route{arrive}, "9T 111T/loop 62T 112T/loop 10T 4T 2T H4=Y+J"},
		{1, straight, []route{depart}, "1T 3T 9T 111T S16=G"},
		{1, loop, []route{depart}, "1T 3T 9T 111T/loop S18=G"},
		{1, straight, []route{arrive, depart}, "1T 3T 9T 111T 61T 112T 10T 4T 2T H4=G S16=G W2=G"},
	} {
		c := newCrossing(t)
		for _, route := range row.routes {
			require.Nil(t, c.Request(route(c.ways[row.way].Tracks[row.track]), 7))
		}
		assert.Equal(t, row.want, c.String())
	}
}

// run moves a short train over a route, and returns the state each time that it has left an element.
func (c crossing) run(route, train, from int) (states []string) {
	for _, element := range c.Routes[route].Elements {
		if c.Enter(element, train, route); from != interlocking.None {
			c.Leave(from, train)
		}
		states, from = append(states, c.String()), element
	}
	return states
}

func TestAMeet(t *testing.T) {
	c := newCrossing(t)
	first, second := c.ways[0].Tracks[2], c.ways[1].Tracks[1]
	require.Nil(t, c.Request(first.Arrive, 1))
	assert.Equal(t, []string{
		"[1T] 3T 9T 111T/loop 62T 112T/loop 10T H3=Y+J",
		"[3T] 9T 111T/loop 62T 112T/loop 10T",
		"[9T] 111T/loop 62T 112T/loop 10T",
		"[111T/loop] 62T 112T/loop 10T",
		"[62T] 112T/loop 10T",
	}, c.run(first.Arrive, 1, interlocking.None))
	assert.Equal(t, &interlocking.Refusal{Element: c.element("10T"), Token: interlocking.None, Train: 1}, c.Request(second.Arrive, 2), "the overlap is still held")

	c.Arrive(first.Arrive, 1)
	require.Nil(t, c.Request(second.Arrive, 2))
	require.Nil(t, c.Request(second.Depart, 2))
	assert.Equal(t, "1T 3T 9T 111T 61T [62T] 112T 10T 4T 2T H4=G S16=G W2=G", c.String())
	assert.NotNil(t, c.Request(first.Depart, 1))
	c.run(second.Arrive, 2, interlocking.None)
	c.run(second.Depart, 2, second.Platform)

	require.Nil(t, c.Request(first.Depart, 1))
	assert.Equal(t, "[1T] [62T] 112T/loop 10T 4T 2T S17=G", c.String())
}

func TestCallOnPastAFailedCircuit(t *testing.T) {
	c := newCrossing(t)
	arrive := c.ways[0].Tracks[1].Arrive
	c.States[c.element("9T")].Failed = true
	assert.Equal(t, &interlocking.Refusal{Element: c.element("9T"), Token: interlocking.None, Train: interlocking.None}, c.Request(arrive, 1))
	assert.Empty(t, c.String())
	require.Nil(t, c.RequestCallOn(arrive, 1))
	assert.Equal(t, "1T 3T 9T 111T 61T 112T 10T H3=R+C", c.String())
	assert.NotNil(t, c.RequestCallOn(c.ways[1].Tracks[2].Arrive, 2), "a call-on passes a failure, never another train")
}

// The teaching railway's published test, on the same engine with other data.
func TestReservation(t *testing.T) {
	var layout interlocking.Layout
	index := map[string]int{}
	for signal, elements := range []string{
		"T3102 SW104 T1007 T1008 T1009 T1010 T1011 st31",
		"T1006 SW104 T1007 T1008 T1009 T1010 T1011 st31",
		"SW107 T1020 SW106 T1019 SW105 SW205 T2017 T2016 T2015 T2014 T2013 T2012 st32",
	} {
		route := interlocking.Route{Signal: signal, Token: interlocking.None}
		for name := range strings.FieldsSeq(elements) {
			if _, known := index[name]; !known {
				index[name], layout.Elements = len(index), append(layout.Elements, interlocking.Element{Name: name})
			}
			route.Elements = append(route.Elements, index[name])
		}
		layout.Routes, layout.Signals = append(layout.Routes, route), append(layout.Signals, interlocking.Signal{Kind: interlocking.Starter})
	}
	const from21, from22, from41 = 0, 1, 2
	e := interlocking.NewEngine(&layout)
	assert.Nil(t, e.Request(from21, 1))
	assert.Nil(t, e.Request(from41, 2))
	assert.NotNil(t, e.Request(from22, 3))
	assert.Equal(t, interlocking.Clear, e.States[index["T1006"]].Status, "a refused route reserves nothing")
	assert.True(t, e.Cancel(from21))
	assert.Nil(t, e.Request(from22, 3))
}

// A walker is a train in the state search. Its body is what it physically stands on, whatever the engine believes.
type walker struct {
	way, track int
	ahead      int // of its path: the elements that it has entered
	behind     int // and left
	asked      [2]bool
}

type world struct {
	crossing
	trains [2]walker
}

func (w world) clone() world {
	engine := *w.Engine
	engine.States, engine.Grants, engine.Holders = slices.Clone(engine.States), slices.Clone(engine.Grants), slices.Clone(engine.Holders)
	w.Engine = &engine
	return w
}

func (w world) routes(t int) [2]int {
	track := w.ways[w.trains[t].way].Tracks[w.trains[t].track]
	return [2]int{track.Arrive, track.Depart}
}

func (w world) path(t int) []int {
	return slices.Concat(w.Routes[w.routes(t)[0]].Elements, w.Routes[w.routes(t)[1]].Elements)
}

func (w world) body(t int) []int { return w.path(t)[w.trains[t].behind:w.trains[t].ahead] }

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
	const platform = 4
	path, routes, comesFrom := w.path(t), w.routes(t), w.ways[1-w.trains[t].way].Token
	for i, route := range routes {
		for _, request := range []func(*interlocking.Engine, int, int) *interlocking.Refusal{(*interlocking.Engine).Request, (*interlocking.Engine).RequestCallOn} {
			try(func(w world, own *walker) bool {
				wanted := !own.asked[i] && (i == 0 && own.behind == 0 && w.Holders[comesFrom] == t || i == 1 && own.asked[0])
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
		free := own.ahead == 0 && w.Holders[comesFrom] == interlocking.None
		w.Holders[comesFrom] = t
		return free
	})
	try(func(w world, own *walker) bool { // the front moves on
		if own.ahead == len(path) || own.ahead == 0 && w.Holders[comesFrom] != t || own.ahead-own.behind == 2 {
			return false
		}
		route := routes[own.ahead/(platform+1)]
		if own.ahead == 1 || own.ahead == platform+1 {
			if aspect := w.Aspect(w.Routes[route].Signal); !aspect.Proceed() && aspect != interlocking.CallOn {
				return false
			}
		}
		w.Enter(path[own.ahead], t, route)
		own.ahead++
		return true
	})
	try(func(w world, own *walker) bool { // the rear moves on
		if own.ahead-own.behind < 2 && (own.ahead < len(path) || own.behind == len(path)) {
			return false
		}
		w.Leave(path[own.behind], t)
		if own.behind++; own.behind == 2 {
			w.ReturnToken(comesFrom)
		} else if own.behind == len(path) {
			w.ReturnToken(w.Routes[routes[1]].Token)
		}
		return true
	})
	try(func(w world, own *walker) bool {
		w.Arrive(routes[0], t)
		return own.behind == platform && own.ahead == platform+1
	})
	return next
}

// danger says what is wrong with a world, or with the step to it.
func (w world) danger(before world) string {
	claims := func(t int) (elements []int, section int) {
		own, section := w.trains[t], interlocking.None
		elements = w.body(t)
		for i, route := range w.routes(t) {
			if own.asked[i] {
				elements = slices.Concat(elements, slices.DeleteFunc(slices.Clone(w.Routes[route].Elements), func(e int) bool { return slices.Contains(w.path(t)[:own.behind], e) }))
			}
		}
		if own.asked[1] && own.behind < len(w.path(t)) {
			section = w.ways[own.way].Token
		}
		return elements, section
	}
	one, oneSection := claims(0)
	other, otherSection := claims(1)
	if slices.ContainsFunc(one, func(e int) bool { return slices.Contains(other, e) }) {
		return "two routes conflict"
	}
	for t, section := range []int{oneSection, otherSection} {
		if rival := w.trains[1-t]; section != interlocking.None && (oneSection == otherSection || rival.ahead > 0 && rival.behind < 2 && w.ways[1-rival.way].Token == section) {
			return "a second token is out"
		}
	}
	under := slices.Concat(before.body(0), before.body(1))
	if slices.ContainsFunc(under, func(e int) bool { return w.States[e].Position != before.States[e].Position }) {
		return "points moved under a train"
	}
	for s, grant := range w.Grants {
		if w.Signals[s].Kind != interlocking.Warner && w.Aspect(s).Proceed() {
			r := w.Routes[grant.Route]
			if slices.ContainsFunc(slices.Concat(r.Elements[r.Guarded:], r.Overlap), func(e int) bool { return slices.Contains(slices.Concat(w.body(0), w.body(1)), e) }) {
				return "a signal shows proceed into occupied track"
			}
		}
	}
	return ""
}

func TestEveryReachableStateIsSafe(t *testing.T) {
	states, meets := 0, 0
	for combination := range 16 {
		start := world{crossing: newCrossing(t)}
		for i := range start.trains {
			start.trains[i] = walker{way: combination >> (2 * i) & 1, track: 1 + combination>>(2*i+1)&1}
		}
		seen := map[string]bool{}
		for open := []world{start}; len(open) > 0; open = open[1:] {
			w := open[0]
			for _, next := range slices.Concat(w.moves(0), w.moves(1)) {
				require.Empty(t, next.danger(w), "%v\nleads to\n%v", w.crossing, next.crossing)
				if key := fmt.Sprint(next.States, next.Grants, next.Holders, next.trains); !seen[key] {
					seen[key], open = true, append(open, next)
				}
			}
			if w.trains[0].way != w.trains[1].way && w.trains[0].behind == 4 && w.trains[1].behind == 4 {
				meets++
			}
		}
		states += len(seen)
	}
	t.Log(states, "states")
	assert.Positive(t, meets, "the search never got two trains into the station")
}
