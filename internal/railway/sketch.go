package railway

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/railtime/railtime/internal/railway/topology"
)

// Sketch places the stations on a map within the unit square: by their coordinates if all have them.
func (n *Network) Sketch() []r2.Vec {
	places := make([]r2.Vec, len(n.Stations))
	if slices.ContainsFunc(n.Stations, func(s Station) bool { return s.Lat == nil }) {
		n.spreadOut(places)
	} else {
		for i, s := range n.Stations {
			places[i] = r2.Vec{X: *s.Lon * math.Cos(*n.Stations[0].Lat*math.Pi/180), Y: -*s.Lat}
		}
	}
	box := r2.Box{Min: places[0], Max: places[0]}
	for _, p := range places {
		box = r2.Box{
			Min: r2.Vec{X: min(box.Min.X, p.X), Y: min(box.Min.Y, p.Y)},
			Max: r2.Vec{X: max(box.Max.X, p.X), Y: max(box.Max.Y, p.Y)},
		}
	}
	side := max(box.Size().X, box.Size().Y, 1e-9)
	for i, p := range places {
		places[i] = r2.Vec{
			X: math.Round((p.X-box.Min.X)/side*1000) / 1000,
			Y: math.Round((p.Y-box.Min.Y)/side*1000) / 1000,
		}
	}
	return places
}

// spreadOut makes distances on the map like those in sections, by stochastic gradient descent on
// their stress (Zheng and others, 2018). It places only the junctions and a few stations of each line,
// and the rest evenly between them.
func (n *Network) spreadOut(places []r2.Vec) {
	const rounds, mostSteps = 40, 100_000
	keys, isKey := n.keyStations()
	random := rand.New(rand.NewPCG(1, 1))
	hops := make([][]int16, len(keys))
	for k, station := range keys {
		places[station], hops[k] = r2.Vec{X: random.Float64(), Y: random.Float64()}, n.hopsFrom(station)
	}
	for round := range rounds {
		rate := math.Pow(float64(len(places)*len(places)), 1-1.2*float64(round)/rounds)
		for range min(4*len(keys)*len(keys), mostSteps) {
			k := random.IntN(len(keys))
			other := keys[random.IntN(len(keys))]
			apart := r2.Sub(places[keys[k]], places[other])
			want := float64(hops[k][other])
			if r2.Norm(apart) > 0 {
				move := r2.Scale(min(rate/want/want, 1)*(r2.Norm(apart)-want)/2, r2.Unit(apart))
				places[keys[k]], places[other] = r2.Sub(places[keys[k]], move), r2.Add(places[other], move)
			}
		}
	}
	for _, axis := range n.Axes() {
		marks := make([]bool, len(axis.Stations))
		for row, station := range axis.Stations {
			marks[row] = isKey[station]
		}
		for from, to := range topology.Hops(marks) {
			start := places[axis.Stations[from]]
			end := places[axis.Stations[to]]
			for row := from + 1; row < to; row++ {
				places[axis.Stations[row]] = r2.Add(start,
					r2.Scale(float64(row-from)/float64(to-from), r2.Sub(end, start)))
			}
		}
	}
}

func (n *Network) keyStations() (keys []int, isKey []bool) {
	const perLine = 8
	isKey = make([]bool, len(n.Stations))
	for _, axis := range n.Axes() {
		for row, station := range axis.Stations {
			last := len(axis.Stations) - 1
			if !isKey[station] && (len(n.Stations[station].Links) != 2 || row == last || row%(last/perLine+1) == 0) {
				keys = append(keys, station)
				isKey[station] = true
			}
		}
	}
	return keys, isKey
}

// hopsFrom counts the sections to each station. One that cannot be reached is put beyond the furthest.
func (n *Network) hopsFrom(station int) []int16 {
	hops := slices.Repeat([]int16{-1}, len(n.Stations))
	hops[station] = 0
	for queue := []int{station}; len(queue) > 0; queue = queue[1:] {
		for _, link := range n.Stations[queue[0]].Links {
			if hops[link.To] < 0 {
				hops[link.To] = hops[queue[0]] + 1
				queue = append(queue, link.To)
			}
		}
	}
	furthest := slices.Max(hops)
	for i := range hops {
		if hops[i] < 0 {
			hops[i] = furthest + 2
		}
	}
	return hops
}
