package cpn_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/export/cpn"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/timetable"
)

// These tests know only the file: they translate whatever net it holds into Standard ML.

type node struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []*node    `xml:",any"`
}

func (n *node) attr(name string) string {
	for _, attr := range n.Attrs {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

// all returns the elements below n that have one of the names, or all of them, in document order.
func (n *node) all(names ...string) (found []*node) {
	for _, child := range n.Children {
		if len(names) == 0 || slices.Contains(names, child.XMLName.Local) {
			found = append(found, child)
		}
		found = append(found, child.all(names...)...)
	}
	return found
}

func (n *node) one(name string) *node { return n.all(name)[0] }

func (n *node) texts(name string) (texts []string) {
	for _, found := range n.all(name) {
		texts = append(texts, found.Text)
	}
	return texts
}

func modelOf(t *testing.T, table *timetable.Timetable, options cpn.Options) string {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, cpn.WriteModel(&file, table, options))
	return file.String()
}

func parse(t *testing.T, file string) *node {
	t.Helper()
	decoder := xml.NewDecoder(strings.NewReader(file))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var root node
	require.NoError(t, decoder.Decode(&root))
	return &root
}

// prelude is CPN's notation and timed rules. A place is a list of values with their stamps.
const prelude = "val clock = ref 0;\nfun time () = IntInf.fromInt (!clock);\n" +
	"infix 5 ^^; fun a ^^ b = List.@ (a, b);\n" +
	"infix 4 `; fun count ` value = List.tabulate (count, fn _ => (value, 0));\n" + `
infix 3 @; fun tokens @ stamp = map (fn (value, _) => (value, stamp)) tokens;
infix 2 ++ +++; fun a ++ b = a ^^ b; fun a +++ b = a ^^ b;
infix 1 @+; fun value @+ delay = (value, !clock + delay);
fun ready place = map (fn (value, _) => value) (List.filter (fn (_, stamp) => stamp <= !clock) (!place));
fun has place value = List.exists (fn other => other = value) (ready place);
fun take place value =
  let fun less ((v, stamp) :: rest) = if v = value andalso stamp <= !clock then rest else (v, stamp) :: less rest | less [] = raise Empty
  in place := less (!place) end;
val stamps : int list ref = ref [];
fun give place (token as (_, stamp)) = (place := !place ^^ [token]; stamps := stamp :: !stamps);
fun filled tokens = (stamps := map (fn (_, stamp) => stamp) tokens ^^ !stamps; ref tokens);
val fuel = ref 5000; (* a broken net may run for ever *)
fun play transitions =
  if (fuel := !fuel - 1; !fuel < 0) then ()
  else if List.exists (fn fire => fire ()) transitions then play transitions
  else (stamps := List.filter (fn stamp => stamp > !clock) (!stamps);
        case !stamps of [] => () | first :: rest => (clock := foldl Int.min first rest; play transitions));
`

func typeML(colour *node) string {
	name, kind := colour.Children[0].Text, colour.Children[len(colour.Children)-2]
	switch ids := kind.texts("id"); kind.XMLName.Local {
	case "enum":
		return fmt.Sprintf("datatype %s = %s;\n", name, strings.Join(ids, " | "))
	case "list":
		return fmt.Sprintf("type %s = %s list;\n", name, ids[0])
	case "record":
		var fields []string
		for field := range slices.Chunk(ids, 2) {
			fields = append(fields, strings.Join(field, " : "))
		}
		return fmt.Sprintf("type %s = {%s};\n", name, strings.Join(fields, ", "))
	}
	return fmt.Sprintf("type %s = %s;\n", name, kind.XMLName.Local)
}

// transitionML binds variables by the input arcs that are patterns, and then asks for every input token.
func transitionML(trans *node, arcs []*node, pattern *regexp.Regexp) string {
	var binds, closes, needs, effects string
	for _, arc := range arcs {
		if arc.one("transend").attr("idref") != trans.attr("id") {
			continue
		}
		place, text := arc.one("placeend").attr("idref"), arc.one("text").Text
		switch {
		case arc.attr("orientation") == "PtoT":
			if pattern.MatchString(text) {
				binds, closes = binds+fmt.Sprintf("List.exists (fn (%s) => (", text), fmt.Sprintf(") | _ => false) (ready %s)", place)+closes
			}
			needs += fmt.Sprintf("has %s (%s) andalso ", place, text)
			effects = fmt.Sprintf("take %s (%s); ", place, text) + effects
		case strings.Contains(text, "@+"):
			effects += fmt.Sprintf("give %s (%s); ", place, text)
		default:
			effects += fmt.Sprintf("give %s ((%s) @+ 0); ", place, text)
		}
	}
	if guard := trans.one("cond").one("text").Text; guard != "" {
		needs += "List.all (fn holds => holds) " + guard + " andalso "
	}
	log := fmt.Sprintf(`print ("fired %s " ^ Int.toString n ^ " " ^ Int.toString (!clock) ^ "\n")`, trans.one("text").Text)
	return fmt.Sprintf("fun %s () = %s%s(%s%s; true)%s;\n", trans.attr("id"), binds, needs, effects, log, closes)
}

// playFile runs a model in Poly/ML, and returns the times at which each train left each station.
func playFile(t *testing.T, file string) (map[string]int, error) {
	t.Helper()
	root, source := parse(t, file), prelude
	var variables, transitions []string
	for _, declaration := range root.one("globbox").all("color", "ml", "var") {
		switch declaration.XMLName.Local {
		case "color":
			source += typeML(declaration)
		case "ml":
			source += declaration.Text + "\n"
		default:
			variables = append(variables, declaration.texts("id")[1:]...)
		}
	}
	for _, place := range root.all("place") {
		marking := place.one("initmark").one("text").Text
		if marking == "" {
			marking = "[]"
		}
		source += fmt.Sprintf("val %s : (%s * int) list ref = filled (%s);\n", place.attr("id"), place.one("type").one("text").Text, marking)
	}
	pattern, arcs := regexp.MustCompile(fmt.Sprintf(`^(%[1]s)( :: (%[1]s))?$`, strings.Join(variables, "|"))), root.all("arc")
	for _, trans := range root.all("trans") {
		source, transitions = source+transitionML(trans, arcs, pattern), append(transitions, trans.attr("id"))
	}
	printed, err := testkit.ML(t, source+"play ["+strings.Join(transitions, ", ")+"];")
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, printed[max(len(printed)-800, 0):])
	}
	left := map[string]int{}
	for _, fired := range regexp.MustCompile(`fired (?:LeaveOut|LeaveIn|Park)_(\w+) (\d+) (\d+)`).FindAllStringSubmatch(printed, -1) {
		left[fired[2]+" "+fired[1]], _ = strconv.Atoi(fired[3])
	}
	return left, nil
}

// disagreement compares one run of a file with what the verifier says of all runs.
func disagreement(t *testing.T, file string, table *timetable.Timetable, v *cpn.Verification) error {
	t.Helper()
	left, err := playFile(t, file)
	if err != nil {
		return err
	}
	for i, train := range v.Trains {
		calls := table.Trains[i].Calls
		if _, through := left[train.Train+" "+calls[len(calls)-1].Station]; through != train.Through {
			return fmt.Errorf("train %s gets through in only one of them", train.Train)
		}
		for _, d := range train.Departures {
			if time := left[train.Train+" "+d.Station]; time < d.Earliest || time > d.Latest {
				return fmt.Errorf("train %s leaves at %d, not as %+v", train.Train, time, d)
			}
		}
	}
	return nil
}

func TestTheFileRunsAsTheVerifierSays(t *testing.T) {
	for _, path := range []string{onTime, late20, late5} {
		for _, options := range []cpn.Options{asPublished(), {Unit: time.Second}} {
			table := testkit.Published(t, path)
			assert.NoError(t, disagreement(t, modelOf(t, table, options), table, verify(t, table, cpn.VerifyOptions{Options: options})), path)
		}
	}
	following := testkit.Read(t, testkit.Simple("ABC", 1), "train,station,departure\n1,A,0:01\n1,C,\n3,A,0:04\n3,C,\n2,C,0:08\n2,A,\n5,A,16:39\n5,C,")
	assert.NoError(t, disagreement(t, modelOf(t, following, cpn.Options{}), following, verify(t, following, cpn.VerifyOptions{})))
}

func TestABrokenInscriptionIsNoticed(t *testing.T) {
	for _, broken := range [][4]string{
		{late5, ">1`SHARED<", ">2`SHARED<", "gets through"},
		{late20, "q @+ (runTo (n, \"PhrongMaduea\"))", "q", "train 259 leaves at 71"},
		{onTime, "isHeadIn n", "isHeadOut n", "train "},
		{onTime, "q ^^ [n]", "q ^^ n", "Type error"},
	} {
		table := testkit.Published(t, broken[0])
		file := modelOf(t, table, asPublished())
		require.Contains(t, file, broken[1])
		err := disagreement(t, strings.ReplaceAll(file, broken[1], broken[2]), table, verify(t, table, cpn.VerifyOptions{Options: asPublished()}))
		assert.ErrorContains(t, err, broken[3])
	}
}

func TestIDsAreUniqueAndResolve(t *testing.T) {
	table := testkit.Published(t, onTime)
	root, kinds, names := parse(t, modelOf(t, table, cpn.Options{})), map[string]string{}, map[string]bool{}
	for _, n := range root.all() {
		if id := n.attr("id"); id != "" {
			require.Regexp(t, `^ID\d+$`, id)
			require.NotContains(t, kinds, id)
			kinds[id] = n.XMLName.Local
		}
	}
	for element, target := range map[string][2]string{"transend": {"idref", "trans"}, "placeend": {"idref", "place"}, "instance": {"page", "page"}, "cpnsheet": {"instance", "instance"}} {
		require.NotEmpty(t, root.all(element))
		for _, n := range root.all(element) {
			assert.Equal(t, target[1], kinds[n.attr(target[0])])
		}
	}
	for _, n := range root.all("place", "trans") {
		assert.False(t, names[n.one("text").Text], "two nodes share a name")
		names[n.one("text").Text] = true
	}
}
