package petri

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/export/cpn/internal/sml"
)

// KindNames are the constants of the colour set of tracks, in a net that is not routed.
func KindNames() []string { return []string{"SHARED", "OUTBOUND", "INBOUND"} }

func (n *Net) kindML(kind Kind) string {
	if n.Routed {
		return strconv.Itoa(int(kind))
	}
	return KindNames()[kind]
}

func (n *Net) stationML(station int) string { return sml.String(n.Stations[station].ID) }

func (n *Net) lookUp(function string, t *Transition) string {
	if n.Routed {
		return function + " (n, k)"
	}
	return fmt.Sprintf("%s (n, %s)", function, n.stationML(t.Station))
}

// GuardML writes a transition's guard.
func (n *Net) GuardML(t *Transition) string {
	ends := fmt.Sprintf("trainOutSch (n, trOut%s)", n.Stations[t.Station].Word)
	words := map[Condition]string{
		HeadsOut: "isHeadOut n", HeadsIn: "isHeadIn n", DueIn: "trainInSch (n, inTrList)", DueOut: n.lookUp("isDepartureTime", t),
		EndsHere: ends, GoesOn: "not (" + ends + ")", RailEmpty: "List.null q", RailOwnWay: "sameWay (n, q)",
	}
	if n.Routed {
		words = map[Condition]string{
			DueIn: "isDueIn n", DueOut: "isDueOut (n, k)", EndsHere: "parks (n, k)", TurnsHere: "turns (n, k)", StaysHere: "stays (n, k)",
			RailEmpty: "List.null q", RailOwnWay: fmt.Sprintf("allBoundFor (%s, q)", n.stationML(t.Lane.To)),
			TakesLane: fmt.Sprintf("leavesBy (n, k, %s, %d)", n.stationML(t.Lane.To), t.Lane.Track), IsHere: fmt.Sprintf("isAt (n, k, %s)", n.stationML(t.Station)),
		}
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
	train, onward := "n", "n"
	if n.Routed {
		train, onward = "(n, k)", "(n, k + 1)"
	}
	token := map[Token]string{
		TheTrain: train, Onward: onward, ItsNextTrain: "(nextTrain n, 0)", ItsTrack: n.lookUp("trackAt", t),
		TheQueue: "q", Joined: "q ^^ [" + train + "]", JoinedOnward: "q ^^ [" + onward + "]", HeadedByIt: train + " :: q",
	}[arc.Token]
	if function, timed := map[Delay]string{Wait: "waitAt", RunFrom: "runFrom", RunTo: "runTo", Layover: "layover"}[arc.Delay]; timed {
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
		counts := map[Kind]int{}
		for _, kind := range p.Tracks {
			counts[kind]++
		}
		for _, kind := range slices.Compact(slices.Sorted(slices.Values(p.Tracks))) {
			tokens = append(tokens, fmt.Sprintf("%d`%s", counts[kind], n.kindML(kind)))
		}
		return strings.Join(tokens, " ++ ")
	default:
		var lines []string
		for _, t := range p.Trains {
			value := sml.Int(n.Trains[t].Number)
			if n.Routed {
				value = "(" + value + ", 0)"
			}
			tokens = append(tokens, fmt.Sprintf("1`%s@%d", value, n.Trains[t].Stamp))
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
	if n.Routed {
		return n.routedML()
	}
	var declarations, all []string
	for _, train := range n.Trains {
		var calls []string
		for _, call := range train.Calls {
			calls = append(calls, fmt.Sprintf("(%s, %d, %d, %d, %s)", n.stationML(call.Station), call.RunTo, call.Dwell, call.RunFrom, n.kindML(call.Track)))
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

func (n *Net) routedML() []string {
	var declarations, all, turns []string
	for _, train := range n.Trains {
		name := fmt.Sprint("calls", train.Number)
		if train.Closure {
			name = fmt.Sprint("closure", -train.Number)
		}
		var calls []string
		for _, call := range train.Calls {
			station, departure := n.stationML(call.Station), 0
			if train.closesRail() {
				station = `""` // no train is bound the same way
			}
			if call.Stands {
				departure = call.Departure
			}
			calls = append(calls, fmt.Sprintf("(%s, %d, %d, %d, %d, %d, %d)", station, call.RunTo, call.Dwell, call.RunFrom, call.Track, departure, call.Lane.Track))
		}
		declarations = append(declarations, fmt.Sprintf("val %s =\n  %s;", name, sml.List(calls)))
		all = append(all, fmt.Sprintf("(%s, %s)", sml.Int(train.Number), name))
		if turn := train.Turn; turn != nil {
			next := &n.Trains[turn.Next]
			turns = append(turns, fmt.Sprintf("(%d, (%d, %t, %d, %d))", train.Number, next.Number, turn.Stays, turn.Layover, next.Stamp))
		}
	}
	return append(declarations,
		"(* A call is (station, run to it, dwell, run from it, kind of track, departure, track of the section beyond).\n   A closure has a negative number. *)\n"+
			"val callList : (int * (string * int * int * int * TRACK * int * int) list) list =\n  "+sml.List(all)+";",
		"(* A turn is (next train, whether the vehicle keeps its track, least layover, entry of that train). *)\n"+
			"val turnList : (int * (int * bool * int * int)) list =\n  "+sml.List(turns)+";",
		`fun entryOf (train : int, entries) = Option.map (fn (_, found) => found) (List.find (fn (number, _) => number = train) entries);`,
		`fun callAt (train : int, k : int) = List.nth (getOpt (entryOf (train, callList), []), k) handle Subscript => ("", 0, 0, 0, 0, 0, 0);`,
		`fun turnOf (train : int) = getOpt (entryOf (train, turnList), (0, false, 0, 0));`,
		`fun runTo key : int = #2 (callAt key);`,
		`fun runFrom key : int = #4 (callAt key);`,
		`fun trackAt key : TRACK = #5 (callAt key);`,
		`(* The clock moves only to a time stamp, so the token is stamped with its departure. *)
fun waitAt key : int = Int.max (#3 (callAt key), #6 (callAt key) - IntInf.toInt (time ()));`,
		`fun isDueIn (train : int) : bool = train < 0 orelse trainInSch (train, inTrList);`,
		`fun isDueOut key : bool = clockReached (#6 (callAt key));`,
		`fun isAt (train : int, k : int, station : string) : bool = #1 (callAt (train, k)) = station;`,
		`fun leavesBy (train : int, k : int, next : string, track : int) : bool = #7 (callAt (train, k)) = track andalso isAt (train, k + 1, next);`,
		`fun allBoundFor (station : string, queue : (int * int) list) : bool = List.all (fn (train, k) => isAt (train, k, station)) queue;`,
		`fun nextTrain (train : int) : int = #1 (turnOf train);`,
		`fun parks (train : int, k : int) : bool = #7 (callAt (train, k)) = 0 andalso nextTrain train = 0;`,
		`fun stays (train : int, k : int) : bool = #7 (callAt (train, k)) = 0 andalso #2 (turnOf train);`,
		`fun turns (train : int, k : int) : bool = #7 (callAt (train, k)) = 0 andalso not (parks (train, k) orelse stays (train, k));`,
		`fun layover (train : int, _ : int) : int = Int.max (#3 (turnOf train), #4 (turnOf train) - IntInf.toInt (time ()));`,
	)
}
