package cpn

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/railtime/railtime/export/cpn/internal/petri"
	"github.com/railtime/railtime/internal/guard"
	"github.com/railtime/railtime/timetable"
)

// The file is all ASCII, which is also ISO-8859-1.
const modelProlog = `<?xml version="1.0" encoding="iso-8859-1"?>
<!DOCTYPE workspaceElements PUBLIC "-//CPN//DTD CPNXML 1.0//EN" "http://cpntools.org/DTD/6/cpn.dtd">`

// WriteModel writes the net of the railway and its timetable, with all declarations, for CPN Tools 4.0.1.
func WriteModel(w io.Writer, t *timetable.Timetable, options Options) error {
	if err := guard.Writer(w); err != nil {
		return err
	}
	s, err := newSchedule(t, options)
	if err != nil {
		return err
	}
	net, err := s.net()
	if err != nil {
		return err
	}
	m := &modelFile{net: net}
	declarations := m.declarations(s)
	pages, modules := m.pages()
	instance := m.identified("instance", "page", pages[0].get("id"))
	for _, module := range modules {
		instance.add(m.identified("instance", "trans", module.get("id")))
	}
	sheet := m.identified("cpnsheet", "panx", "300.000000", "pany", "0.000000", "zoom", "0.600000", "instance", instance.get("id")).add(zOrder())
	return writeXML(w, modelProlog, tag("workspaceElements").add(
		tag("generator", "tool", "CPN Tools", "version", "4.0.1", "format", "6"),
		tag("cpnet").add(declarations).add(pages...).add(
			tag("instances").add(instance), tag("options"),
			tag("binders").add(m.identified("cpnbinder", "x", "280", "y", "40", "width", "1200", "height", "800").add(tag("sheets").add(sheet), zOrder())),
			tag("monitorblock", "name", "Monitors"), tag("IndexNode", "expanded", "true"),
		)))
}

func zOrder() *element { return tag("zorder").add(tag("position", "value", "0")) }

type modelFile struct {
	net *petri.Net
	ids int
}

func (m *modelFile) identified(name string, attributes ...string) *element {
	const first = 1000 // CPN Tools keeps low numbers for its standard declarations
	m.ids++
	return tag(name, append([]string{"id", fmt.Sprint("ID", first+m.ids)}, attributes...)...)
}

func id(name string) *element { return tag("id").holding(name) }

func (m *modelFile) colour(name string, timed bool, kind *element, definition string) *element {
	colour := m.identified("color").add(id(name))
	if timed {
		colour.add(tag("timed"))
		definition += " timed"
	}
	return colour.add(kind, tag("layout").holding(fmt.Sprintf("colset %s = %s;", name, definition)))
}

func (m *modelFile) list(name, of string, timed bool) *element {
	return m.colour(name, timed, tag("list").add(id(of)), "list "+of)
}

// record takes each field as label:type.
func (m *modelFile) record(name string, fields ...string) *element {
	record := tag("record")
	for _, field := range fields {
		label, colour, _ := strings.Cut(field, ":")
		record.add(tag("recordfield").add(id(label), id(colour)))
	}
	return m.colour(name, false, record, "record "+strings.Join(fields, " * "))
}

func (m *modelFile) variable(name string, colour petri.Colour) *element {
	return m.identified("var").add(tag("type").add(id(string(colour))), id(name), tag("layout").holding(fmt.Sprintf("var %s : %s;", name, colour)))
}

func (m *modelFile) code(title string, declarations []string) *element {
	block := m.identified("block").add(id(title))
	for _, code := range declarations {
		block.add(m.identified("ml").holding(code).add(tag("layout").holding(code)))
	}
	return block
}

// tokenColours declares what places hold.
func (m *modelFile) tokenColours() []*element {
	train, track, queue := string(petri.TrainColour), string(petri.TrackColour), string(petri.QueueColour)
	if m.net.Routed {
		pair := func(name string, timed bool) *element {
			return m.colour(name, timed, tag("product").add(id("INT"), id("INT")), "product INT * INT")
		}
		return []*element{pair("CALL", false), pair(train, true), m.colour(track, false, tag("int"), "int"), m.list(queue, "CALL", true)}
	}
	kinds := tag("enum")
	for _, name := range petri.KindNames() {
		kinds.add(id(name))
	}
	return []*element{m.colour(train, true, tag("int"), "int"), m.colour(track, false, kinds, "with "+strings.Join(petri.KindNames(), " | ")), m.list(queue, "INT", true)}
}

func (m *modelFile) variables() []*element {
	if m.net.Routed {
		return []*element{m.variable("n", "INT"), m.variable("k", "INT"), m.variable("q", petri.QueueColour)}
	}
	return []*element{m.variable("n", petri.TrainColour), m.variable("q", petri.QueueColour)}
}

func (m *modelFile) declarations(s *schedule) *element {
	lists := s.lists(func(ticks int) int { return ticks }, true)
	lists[0] = s.preface() + "\n" + lists[0]
	// A real time of 999 is safe here, since nothing asks whether getDPT gave 999.
	lookups := []string{departureOf, getDPT, "fun isStop (train : int, station : string) : bool = isSome (departureOf (train, station));"}
	return tag("globbox").add(
		m.identified("block").add(id("Colour sets"),
			m.colour("INT", false, tag("int"), "int"), m.colour("STRING", false, tag("string"), "string"),
			m.record("TS", "sName:STRING", "t:INT"), m.list("TSList", "TS", false),
			m.record("Tsch", "trainNo:INT", "schedule:TSList"), m.list("TschList", "Tsch", false),
			m.record("TrInSch", "TrNo:INT", "TrIn:INT", "sOut:STRING"), m.list("TrInSchList", "TrInSch", false),
			m.list("TrOutList", "INT", false)).add(m.tokenColours()...),
		m.code("Timetable", lists), m.code("Guards", slices.Concat(lookups, guards())), m.code("Running times and tracks", m.net.DeclarationsML()),
		m.identified("block").add(id("Variables")).add(m.variables()...),
	)
}
