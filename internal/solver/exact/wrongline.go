package exact

import (
	"slices"

	"github.com/railtime/railtime/internal/solver/model"
)

func (g *graph) onWrongLine(c int) bool { return g.at[c].choice >= len(g.calls[c].leg.Lanes) }

func closes(closure model.Closure, lane model.LaneID, own model.Passage) bool {
	return closure.Lane == lane && own.Enter < closure.Until && (own.Leave > closure.From || own.Enter >= closure.From)
}

// ownLaneClosed reports whether the leg out of a call has, at its present times, a reason to take the wrong line.
func (g *graph) ownLaneClosed(c int) bool {
	return slices.ContainsFunc(g.Closures, func(closure model.Closure) bool {
		return closes(closure, g.calls[c].leg.Lanes[0], g.passage(c))
	})
}
