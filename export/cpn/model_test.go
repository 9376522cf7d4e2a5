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
	"github.com/railtime/railtime/plan"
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
	case "product":
		return fmt.Sprintf("type %s = %s;\n", name, strings.Join(ids, " * "))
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
func transitionML(trans *node, arcs []*node, pattern *regexp.Regexp, call string) string {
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
	log := fmt.Sprintf(`print ("fired %s " ^ Int.toString n ^ " " ^ %s ^ " " ^ Int.toString (!clock) ^ "\n")`, trans.one("text").Text, call)
	return fmt.Sprintf("fun %s () = %s%s(%s%s; true)%s;\n", trans.attr("id"), binds, needs, effects, log, closes)
}

// playFile runs a model in Poly/ML, and returns the times at which each train left each station.
// A port is the place that it is joined to.
func playFile(t *testing.T, file string) (map[string][]int, error) {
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
	sockets := map[string]string{}
	for _, subst := range root.all("subst") {
		for _, pair := range regexp.MustCompile(`\((\w+),(\w+)\)`).FindAllStringSubmatch(subst.attr("portsock"), -1) {
			sockets[pair[1]] = pair[2]
		}
	}
	for _, place := range root.all("place") {
		if len(place.all("port")) > 0 {
			source += fmt.Sprintf("val %s = %s;\n", place.attr("id"), sockets[place.attr("id")])
			continue
		}
		marking := place.one("initmark").one("text").Text
		if marking == "" {
			marking = "[]"
		}
		source += fmt.Sprintf("val %s : (%s * int) list ref = filled (%s);\n", place.attr("id"), place.one("type").one("text").Text, marking)
	}
	pattern, arcs := regexp.MustCompile(fmt.Sprintf(`^(%[1]s|\((%[1]s), (%[1]s)\))( :: (%[1]s))?$`, strings.Join(variables, "|"))), root.all("arc")
	call := `"0"`
	if slices.Contains(variables, "k") {
		call = "Int.toString k"
	}
	for _, trans := range root.all("trans") {
		if len(trans.all("subst")) == 0 {
			source, transitions = source+transitionML(trans, arcs, pattern, call), append(transitions, trans.attr("id"))
		}
	}
	printed, err := testkit.ML(t, source+"play ["+strings.Join(transitions, ", ")+"];")
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, printed[max(len(printed)-800, 0):])
	}
	left := map[string][]int{}
	for _, fired := range regexp.MustCompile(`fired (?:Leave|LeaveOut|LeaveIn|Park|Turn|Stay)_([^_ ]+)\w* (\d+) \d+ (\d+)`).FindAllStringSubmatch(printed, -1) {
		time, _ := strconv.Atoi(fired[3])
		left[fired[2]+" "+fired[1]] = append(left[fired[2]+" "+fired[1]], time)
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
		last := calls[len(calls)-1].Station
		visits := len(slices.DeleteFunc(slices.Clone(calls), func(c timetable.Call) bool { return c.Station != last }))
		if through := len(left[train.Train+" "+last]) == visits; through != train.Through {
			return fmt.Errorf("train %s gets through in only one of them", train.Train)
		}
		for _, d := range train.Departures {
			if times := left[train.Train+" "+d.Station]; !slices.ContainsFunc(times, func(time int) bool { return time >= d.Earliest && time <= d.Latest }) {
				return fmt.Errorf("train %s leaves at %d, not as %+v", train.Train, times, d)
			}
		}
	}
	return nil
}

func TestTheFileRunsAsTheVerifierSays(t *testing.T) {
	testkit.Thorough(t)
	for _, path := range []string{onTime, late20, late5} {
		for _, options := range []cpn.Options{asPublished(), {Unit: time.Second}} {
			table := testkit.Published(t, path)
			assert.NoError(t, disagreement(t, modelOf(t, table, options), table, verify(t, table, cpn.VerifyOptions{Options: options})), path)
		}
	}
	following := testkit.Read(t, testkit.Simple("ABC", 1), "train,station,departure\n1,A,0:01\n1,C,\n3,A,0:04\n3,C,\n2,C,0:08\n2,A,\n5,A,16:39\n5,C,")
	assert.NoError(t, disagreement(t, modelOf(t, following, cpn.Options{}), following, verify(t, following, cpn.VerifyOptions{})))
}

// Train 1 reverses at the junction, and its vehicle goes on as 2 and then 4. The works hold up 1 and 3, and so the rest.
func TestANetworkRunsAsTheVerifierSays(t *testing.T) {
	testkit.Thorough(t)
	p := testkit.Fork(1)
	p.Settings.Repeats, p.Works = plan.Once, []plan.Work{
		{Kind: plan.LineClosed, Station: "A", ToStation: "B", During: plan.Window{Start: plan.At(7, 50), End: plan.At(8, 9)}},
		{Kind: plan.TrackClosed, Station: "D", Track: 1, During: plan.Window{Start: plan.At(8, 0), End: plan.At(8, 40)}},
	}
	table := testkit.Read(t, p, `train,pattern,direction,station,arrival,departure,track,vehicle
1,across,out,C,,8:00,1,x
1,across,out,B,,,1,x
1,across,out,D,,8:20,1,x
2,across,in,D,8:20,8:25,1,x
2,across,in,B,,,1,x
2,across,in,C,,,1,x
3,branch,out,A,,8:02,1,y
3,branch,out,B,,,2,y
3,branch,out,D,,,2,y
4,all,in,C,,8:50,2,x
4,all,in,B,,,2,x
4,all,in,A,,,2,x`)
	for _, options := range []cpn.Options{{}, {Unit: time.Second}} {
		file, v := modelOf(t, table, options), verify(t, table, cpn.VerifyOptions{Options: options})
		require.Equal(t, cpn.Safe, v.Verdict)
		assert.NoError(t, disagreement(t, file, table, v))
		for _, train := range v.Trains {
			assert.Positive(t, train.LateS, train.Train)
		}
		for _, broken := range [][2]string{{"(n, k + 1) @+ (runFrom (n, k))", "(n, k + 1)"}, {"@+ (layover (n, k))", ""}, {"portsock=\"(", "portsock=\"(x"}} {
			require.Contains(t, file, broken[0])
			assert.Error(t, disagreement(t, strings.ReplaceAll(file, broken[0], broken[1]), table, v), broken[0])
		}
	}
	stuck := junctionDeadlock(t)
	assert.NoError(t, disagreement(t, modelOf(t, stuck, cpn.Options{}), stuck, verify(t, stuck, cpn.VerifyOptions{})))
}

func TestABrokenInscriptionIsNoticed(t *testing.T) {
	for _, broken := range [][4]string{
		{late5, ">1`SHARED<", ">2`SHARED<", "gets through"},
		{late20, "q @+ (runTo (n, \"PhrongMaduea\"))", "q", "train 259 leaves at [71]"},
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
	for _, table := range []*timetable.Timetable{testkit.Published(t, onTime), testkit.Witness(t, "srt-east")} {
		root, kinds := parse(t, modelOf(t, table, cpn.Options{})), map[string]string{}
		for _, n := range root.all() {
			if id := n.attr("id"); id != "" {
				require.Regexp(t, `^ID\d+$`, id)
				require.Empty(t, kinds[id])
				kinds[id] = n.XMLName.Local
			}
		}
		for element, target := range map[string][2]string{"subst": {"subpage", "page"}, "cpnsheet": {"instance", "instance"}} {
			for _, n := range root.all(element) {
				assert.Equal(t, target[1], kinds[n.attr(target[0])])
			}
		}
		assert.Len(t, root.all("instance"), len(root.all("page")))
		for _, page := range root.all("page") {
			names, own := map[string]bool{}, map[string]bool{}
			for _, n := range page.all("place", "trans") {
				assert.False(t, names[n.one("text").Text], "two nodes share a name")
				names[n.one("text").Text], own[n.attr("id")] = true, true
			}
			for _, end := range page.all("transend", "placeend") {
				require.True(t, own[end.attr("idref")], "an arc leaves its page")
			}
		}
	}
}
