package sheets

import (
	"fmt"
	"strings"
	"unicode/utf16"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
)

// A Grid is a sheet with a line's stations down, and the trains that run that way along it across.
type Grid struct {
	Name string
	railway.Axis
}

// Grids lists the grids of a railway: a pair for each line.
func Grids(rail *railway.Network) (grids []Grid) {
	axes := rail.Axes()
	if len(axes) == 1 {
		return []Grid{{"Outbound", axes[0]}, {"Inbound", axes[0].Reversed()}}
	}
	taken := map[string]bool{}
	for _, axis := range axes {
		name := sheetName(axis.Name, taken)
		grids = append(grids, Grid{name + " out", axis}, Grid{name + " in", axis.Reversed()})
	}
	return grids
}

// IsGridName reports whether [Grids] could give a sheet this name, for some railway.
func IsGridName(name string) bool {
	return name == "Outbound" || name == "Inbound" || strings.HasSuffix(name, " out") || strings.HasSuffix(name, " in")
}

// sheetName fits a line's name to Excel's rules: 31 UTF-16 units with what follows, unique in any
// letter case, and without certain marks.
func sheetName(line string, taken map[string]bool) string {
	const longest = 31 - len(" out")
	letters := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]'`, r) {
			return '_'
		}
		return r
	}, line))
	for n, suffix := 2, ""; ; n, suffix = n+1, fmt.Sprint("~", n) {
		for len(utf16.Encode(letters))+len(suffix) > longest {
			letters = letters[:len(letters)-1]
		}
		if name := string(letters) + suffix; !taken[table.Key(name)] {
			taken[table.Key(name)] = true
			return name
		}
	}
}

// A Piece is the part of a route that one column shows: Calls calls from Call on, from the station Row down.
type Piece struct{ Row, Call, Calls int }

// CallAt returns the call that a piece has at one of the grid's stations.
func (p Piece) CallAt(row int) (call int, ok bool) {
	return p.Call + row - p.Row, row >= p.Row && row < p.Row+p.Calls
}

// Pieces lists the columns that a train of a service has in the grid.
func (g Grid) Pieces(s *railway.Service) (pieces []Piece) {
	for _, shared := range g.Axis.Pieces(s) {
		if !shared.Opposing {
			pieces = append(pieces, Piece{shared.Other, shared.Call, shared.Calls})
		}
	}
	return pieces
}
