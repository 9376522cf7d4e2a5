package anneal

import (
	"math"
	"slices"
)

// heaviestClosure marks the smallest set of the greatest weight in which each member's forced nodes are members too.
//
// It is a minimum cut (Picard, 1976): gains flow along the arcs to pay for losses, and what is left
// marks the set. Each augmenting path takes O(arcs) time.
func heaviestClosure(weights []int64, forces [][]int32) []bool {
	n := &flowNetwork{left: slices.Clone(weights), out: make([][]int, len(weights)), seen: make([]bool, len(weights))}
	for from, list := range forces {
		for _, to := range list {
			n.out[from], n.out[to] = append(n.out[from], len(n.arcs)), append(n.out[to], len(n.arcs)+1)
			n.arcs = append(n.arcs, arc{int(to), math.MaxInt64 / 2}, arc{from, 0})
		}
	}
	for node := range weights {
		// What a failed search has seen can reach no loss, now or later, so it stays marked.
		for n.left[node] > 0 && !n.seen[node] {
			n.trail = n.trail[:0]
			if paid := n.push(node, n.left[node]); paid > 0 {
				n.left[node] -= paid
				for _, visited := range n.trail {
					n.seen[visited] = false
				}
			}
		}
	}
	return n.seen
}

type flowNetwork struct {
	left  []int64 // by node: its gain that is unspent, or its loss that is unpaid
	arcs  []arc   // each beside its reverse
	out   [][]int
	seen  []bool
	trail []int
}

type arc struct {
	to   int
	room int64
}

func (n *flowNetwork) push(node int, most int64) (paid int64) {
	n.seen[node] = true
	n.trail = append(n.trail, node)
	if n.left[node] < 0 {
		paid = min(most, -n.left[node])
		n.left[node] += paid
		return paid
	}
	for _, i := range n.out[node] {
		if a := &n.arcs[i]; a.room > 0 && !n.seen[a.to] {
			paid = n.push(a.to, min(most, a.room))
			if paid > 0 {
				a.room, n.arcs[i^1].room = a.room-paid, n.arcs[i^1].room+paid
				return paid
			}
		}
	}
	return 0
}
