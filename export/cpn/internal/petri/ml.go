package petri

import (
	"fmt"
	"slices"
	"strings"

	"github.com/railtime/railtime/export/cpn/internal/sml"
)

// UseNames are the constants of the colour set of tracks.
func UseNames() []string { return []string{"SHARED", "OUTBOUND", "INBOUND"} }

func (n *Net) lookUp(function string, t *Transition) string {
	return fmt.Sprintf("%s (n, %s)", function, sml.String(n.Stations[t.Station].ID))
}

// GuardML writes a transition's guard.
func (n *Net) GuardML(t *Transition) string {
	ends := fmt.Sprintf("trainOutSch (n, trOut%s)", n.Stations[t.Station].Word)
	words := map[Condition]string{
		HeadsOut: "isHeadOut n", HeadsIn: "isHeadIn n", DueIn: "trainInSch (n, inTrList)", DueOut: n.lookUp("isDepartureTime", t),
		EndsHere: ends, GoesOn: "not (" + ends + ")", RailEmpty: "List.null q", RailOwnWay: "sameWay (n, q)",
	}
	var terms []string
	for _, condition := range t.Guard {
		terms = append(terms, words[condition])
	}
	if terms == nil {
		return ""
	}
	return "[" + strings.Join(terms, ",\n") + "]"
}

// ArcML writes an arc's inscription.
func (n *Net) ArcML(t *Transition, arc Arc) string {
	token := map[Token]string{TheTrain: "n", ItsTrack: n.lookUp("trackAt", t), TheQueue: "q", Joined: "q ^^ [n]", HeadedByIt: "n :: q"}[arc.Token]
	if function, timed := map[Delay]string{Wait: "waitAt", RunFrom: "runFrom", RunTo: "runTo"}[arc.Delay]; timed {
		return fmt.Sprintf("%s @+ (%s)", token, n.lookUp(function, t))
	}
	return token
}

// MarkingML writes a place's initial marking.
func (n *Net) MarkingML(p *Place) string {
	const perLine = 8
	var tokens []string
	switch p.Colour {
	case QueueColour:
		return "1`[]@0"
	case TrackColour:
		for use, count := range p.Tracks {
			if count > 0 {
				tokens = append(tokens, fmt.Sprintf("%d`%s", count, UseNames()[use]))
			}
		}
		return strings.Join(tokens, " ++ ")
	default:
		var lines []string
		for _, t := range p.Trains {
			tokens = append(tokens, fmt.Sprintf("1`%d@%d", n.Trains[t].Number, n.Trains[t].Stamp))
		}
		for line := range slices.Chunk(tokens, perLine) {
			lines = append(lines, strings.Join(line, " +++ "))
		}
		return strings.Join(lines, " +++\n")
	}
}

// DeclarationsML writes the trains' calls, and the functions through which inscriptions read them.
// They follow the lists and their guards.
func (n *Net) DeclarationsML() []string {
	var declarations, all []string
	for _, train := range n.Trains {
		var calls []string
		for _, call := range train.Calls {
			calls = append(calls, fmt.Sprintf("(%s, %d, %d, %d, %s)", sml.String(n.Stations[call.Station].ID), call.RunTo, call.Dwell, call.RunFrom, UseNames()[call.Track]))
		}
		declarations = append(declarations, fmt.Sprintf("val calls%d =\n  %s;", train.Number, sml.List(calls)))
		all = append(all, fmt.Sprintf("(%d, calls%[1]d)", train.Number))
	}
	return append(declarations,
		"(* A call is (station, run to it, dwell, run from it, track). *)\nval callList : (int * (string * int * int * int * TRACK) list) list =\n  "+sml.List(all)+";",
		`fun callAt (train : int, station : string) =
  let val calls = case List.find (fn (number, _) => number = train) callList of SOME (_, found) => found | NONE => []
  in getOpt (List.find (fn call => #1 call = station) calls, (station, 0, 0, 0, SHARED)) end;`,
		`fun runTo key : int = #2 (callAt key);`,
		`fun runFrom key : int = #4 (callAt key);`,
		`fun trackAt key : TRACK = #5 (callAt key);`,
		`(* The clock moves only to a time stamp, so the token is stamped with its departure. *)
fun waitAt key : int = Int.max (#3 (callAt key), getOpt (departureOf key, 0) - IntInf.toInt (time ()));`,
		`fun sameWay (train : int, queue : int list) : bool = List.all (fn other => isHeadOut other = isHeadOut train) queue;`,
	)
}
