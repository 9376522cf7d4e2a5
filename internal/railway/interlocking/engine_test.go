package interlocking_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/internal/railway/interlocking"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

// crossing is station B of a single line.
type crossing struct {
	*interlocking.Engine
	ways [2]struct{ Tracks map[int]track }
}

type track struct{ Arrive, Depart, Platform int }

func standardOf(t *testing.T, p *plan.Plan) *interlocking.Standard {
	t.Helper()
	rail, err := railway.New(p)
	require.NoError(t, err)
	return interlocking.NewStandard(rail)
}

// wayOf takes two stations by their letters, and the number of the lane, from 0.
func wayOf(standard *interlocking.Standard, from, to byte, lane int) *interlocking.Way {
	link, _ := standard.Rail.Link(int(from-'A'), int(to-'A'))
	return standard.Ways[standard.Lanes(link)[lane]]
}

func newCrossing(t *testing.T) crossing {
	t.Helper()
	standard := standardOf(t, testkit.Simple("ABC", 1))
	c := crossing{Engine: interlocking.NewEngine(&standard.Layout)}
	for way, ends := range []string{"AC", "CA"} {
		c.ways[way].Tracks = map[int]track{}
		for n := 1; n <= 2; n++ {
			c.ways[way].Tracks[n] = track{
				wayOf(standard, ends[0], 'B', 0).Arriving(n)[0].Route, wayOf(standard, 'B', ends[1],
					0).Leaving(n)[0].Route, standard.Platform(1, n),
			}
		}
	}
	return c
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
	type route func(track) int
	arrive, depart := route(func(t track) int { return t.Arrive }), route(func(t track) int { return t.Depart })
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
		route := interlocking.Route{Signal: signal, Next: interlocking.None, Token: interlocking.None}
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
