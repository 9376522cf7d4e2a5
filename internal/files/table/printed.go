package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// TrainNumber keeps a number as text, but reads Thai digits as the same number.
func TrainNumber(text string) string {
	if plain := Plain(text); strings.Trim(plain, "0123456789") == "" {
		return plain
	}
	return text
}

// The words of a printed timetable, as [Key] has them.
var (
	numberLabels = []string{
		"train",
		"trains",
		"train no",
		"train number",
		"no",
		"station",
		"stations",
		"ขบวน",
		"ขบวนที่",
		"ขบวนรถ",
		"สถานี",
	}
	arrivalWords   = []string{"arr", "a", "arrive", "arrives", "arrival", "ถึง"}
	departureWords = []string{"dep", "d", "depart", "departs", "departure", "ออก"}
	unusedLabels   = []string{"from", "to", "km", "กม", "กิโลเมตร"}
)

func isOneOf(words []string, cell string) bool {
	return slices.Contains(words, strings.Trim(Key(cell), ".:()"))
}

// A printedTrain is one column of a printed timetable.
type printedTrain struct {
	column int
	facts  map[string]string // what the rows above its times say, by the column that they stand for
	calls  []printedCall
}

type printedCall struct {
	line          int
	station, kind string
	times         [2]string
	marked        bool // its rows say which time is which
}

// AsCalls turns a timetable as it is printed, with stations down and trains across, into a row for each
// call. A row headed by another column of the schema, such as pattern, gives that for each train.
// Any other grid is returned as it is.
func (g *Grid) AsCalls(schema Schema) *Grid {
	if at := schema.findHeader(g.Lines); at >= 0 && schema.matches(g.Lines[at].Cells) > 1 {
		return g // a list, even if it lacks a column
	}
	var all, block []*printedTrain
	station := ""
	lines := withoutMargin(g.Lines)
	for i, line := range lines {
		label, event := labelOf(line, block)
		switch name := ColumnKey(label); {
		case isOneOf(numberLabels, label) && (block == nil || station != ""),
			block == nil && len(line.Cells) > 1 && i+1 < len(lines) && slices.ContainsFunc(lines[i+1].Cells, isClock):
			block = trainsOf(line)
			station = ""
			all = append(all, block...)
		case isOneOf(numberLabels, label) || (isOneOf(unusedLabels, label) && !hasTime(line, block)) || IsNote(label):
		case station == "" && slices.Contains(schema.Optional, name):
			for _, train := range block {
				train.facts[name] = train.cell(line)
			}
		default:
			again := label == "" || label == station
			station = cmp.Or(label, station)
			for _, train := range block {
				train.add(line, station, event, again)
			}
		}
	}
	return g.listing(all, schema)
}

// withoutMargin drops the empty columns at the left.
func withoutMargin(lines []Line) []Line {
	margin := maxColumns
	for _, line := range lines {
		margin = min(margin, slices.IndexFunc(line.Cells, func(cell string) bool { return cell != "" }))
	}
	lines = slices.Clone(lines)
	for i := range lines {
		lines[i].Cells = lines[i].Cells[margin:]
	}
	return lines
}

var clockCell = regexp.MustCompile(`^\(?\d{1,2}[:.]\d\d\b`)

func isClock(cell string) bool { return clockCell.MatchString(Plain(cell)) }

func (t *printedTrain) cell(line Line) string {
	if t.column < len(line.Cells) {
		return line.Cells[t.column]
	}
	return ""
}

func hasTime(line Line, block []*printedTrain) bool {
	return slices.ContainsFunc(block, func(t *printedTrain) bool { return strings.Contains(t.cell(line), ":") })
}

// labelOf returns a line's first cell, and whether it is marked as arrivals (0), departures (1) or neither (-1).
func labelOf(line Line, block []*printedTrain) (label string, event int) {
	label = line.Cells[0]
	marks := line.Cells[1:]
	if len(block) > 0 {
		marks = marks[:min(len(marks), block[0].column-1)]
	}
	for event, words := range [][]string{arrivalWords, departureWords} {
		if slices.ContainsFunc(marks, func(cell string) bool { return isOneOf(words, cell) }) {
			return label, event
		}
		// A single letter after a name may be part of it, as in Terminal A.
		if cut := strings.LastIndex(label, " ") + 1; isOneOf(words, label[cut:]) &&
			len(strings.Trim(label[cut:], ".()")) > 1 {
			return strings.TrimSpace(label[:cut]), event
		}
	}
	return label, -1
}

func trainsOf(head Line) (trains []*printedTrain) {
	for column, number := range head.Cells {
		if column > 0 && number != "" && !isOneOf(unusedLabels, number) && !isOneOf(numberLabels, number) &&
			!IsNote(number) &&
			!strings.Contains(Key(number), "arr/") {
			trains = append(trains, &printedTrain{column: column, facts: map[string]string{"train": number}})
		}
	}
	return trains
}

// add takes a time. One in brackets is a pass, and a mark with no digit or letter is no call.
func (t *printedTrain) add(line Line, station string, event int, again bool) {
	text := strings.TrimSpace(Plain(t.cell(line)))
	if !strings.ContainsFunc(text, func(r rune) bool { return unicode.IsDigit(r) || unicode.IsLetter(r) }) ||
		Key(text) == "pass" ||
		text == "ผ่าน" {
		return
	}
	if last := len(t.calls) - 1; !again || last < 0 || t.calls[last].station != station {
		t.calls = append(t.calls, printedCall{line: line.Number, station: station})
	}
	call := &t.calls[len(t.calls)-1]
	call.marked = event >= 0
	if !call.marked {
		call.times[0] = call.times[1]
		event = 1
	}
	call.times[event] = strings.Trim(text, "()* ")
	if strings.HasPrefix(text, "(") {
		call.kind = "pass"
	} else if strings.HasSuffix(text, "*") {
		call.kind = "hold"
	}
}

// inRunningOrder turns round a train that is printed to be read upwards. A table's marks are often those of
// the trains that run down it, so a train's only time at its origin is a departure however it is marked,
// and its only time at its terminus an arrival.
func (t *printedTrain) inRunningOrder() {
	const day = 24 * 3600
	upwards := 0
	for i := 1; i < len(t.calls); i++ {
		before, _ := ParseClock(cmp.Or(t.calls[i-1].times[:]...))
		after, _ := ParseClock(cmp.Or(t.calls[i].times[:]...))
		upwards += cmp.Compare(((before-after)%day+day+day/2)%day, day/2)
	}
	if upwards > 0 {
		slices.Reverse(t.calls)
	}
	for i := range t.calls {
		call := &t.calls[i]
		hasArrival := call.times[0] != ""
		hasDeparture := call.times[1] != ""
		var turned bool
		switch {
		case hasArrival && hasDeparture:
			turned = upwards > 0 && (!call.marked || runsBackwards(call.times[0], call.times[1]))
		case i == 0:
			turned = hasArrival
		case i == len(t.calls)-1:
			turned = hasDeparture
		}
		if turned {
			slices.Reverse(call.times[:])
		}
	}
}

// runsBackwards reports whether one time of day is after the next, the short way round the clock.
func runsBackwards(first, next string) bool {
	const day = 24 * 3600
	firstS, firstErr := ParseClock(first)
	nextS, nextErr := ParseClock(next)
	return firstErr == nil && nextErr == nil && ((nextS-firstS)%day+day)%day > day/2
}

func (g *Grid) listing(trains []*printedTrain, schema Schema) *Grid {
	listed := *g
	columns := slices.DeleteFunc(schema.columns(), func(column string) bool {
		return !slices.Contains([]string{"station", "call", "arrival", "departure"}, column) &&
			!slices.ContainsFunc(trains, func(t *printedTrain) bool { return t.facts[column] != "" })
	})
	listed.Lines = []Line{{Number: 1, Cells: columns}}
	for _, train := range trains {
		train.inRunningOrder()
		for _, call := range train.calls {
			train.facts["station"], train.facts["call"], train.facts["arrival"], train.facts["departure"] = call.station, call.kind, call.times[0], call.times[1]
			line := Line{Number: call.line, column: train.facts["train"]}
			for _, column := range columns {
				line.Cells = append(line.Cells, train.facts[column])
			}
			listed.Lines = append(listed.Lines, line)
		}
	}
	if len(listed.Lines) == 1 || len(listed.Lines) > MaxRows {
		return g
	}
	return &listed
}
