package model

// Sides puts each service on one of two sides whose trains can never meet, so that each side can be
// solved alone. On plain double track they are the two directions. It finds the connected components
// of services and resources by union-find, in nearly linear time.
func (n *Network) Sides(services []*Service) map[*Service]int {
	type resource struct{ station, track, lane int }
	first := map[resource]int{}
	parent := make([]int, len(services))
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	sides := map[*Service]int{}
	index := map[*Service]int{}
	for i, s := range services {
		parent[i] = i
		if _, seen := index[s]; seen {
			continue
		}
		index[s] = i
		claim := func(r resource) {
			if _, claimed := first[r]; !claimed {
				first[r] = i
			}
			one := root(i)
			other := root(first[r])
			parent[max(one, other)] = min(one, other)
		}
		for c, call := range s.Calls {
			for track, open := range call.MayPass {
				if open {
					claim(resource{call.Station, track, -1})
				}
			}
			if (c < len(s.Legs) && s.Legs[c].Leaves != NoMove) || (c > 0 && s.Legs[c-1].Enters != NoMove) {
				claim(resource{call.Station, -1, -1})
			}
		}
		for leg := range s.Legs {
			claim(resource{-1, -1, int(n.Rules(&s.Legs[leg]).Group)})
		}
	}
	for s, i := range index {
		sides[s] = int(services[root(i)].Legs[0].Way)
	}
	return sides
}
