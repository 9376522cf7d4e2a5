package petri

import (
	"maps"
	"math"
	"slices"
)

// addPages gives one line the only page. Of several, each gets a subpage, and so does each station that they share.
// It returns where each station's module is, and the column of each station on each line.
func (b *builder) addPages() (homes []site, columns []map[int]site) {
	homes, columns = make([]site, len(b.Stations)), make([]map[int]site, len(b.Lines))
	lines := make([]int, len(b.Stations))
	if b.net.Pages = []Page{{Name: "Line"}}; len(b.Lines) > 1 {
		b.net.Pages[0].Name = "Network"
	}
	for l, line := range b.Lines {
		if len(b.Lines) > 1 {
			middle := line.Rails[len(line.Rails)/2]
			from, to := b.Stations[middle.From].OnMap, b.Stations[middle.To].OnMap
			b.net.Pages = append(b.net.Pages, Page{Name: b.name("Line_" + line.Name), At: Point{(from.X + to.X) / 2, (from.Y + to.Y) / 2}})
		}
		columns[l] = map[int]site{}
		for _, rail := range line.Rails {
			for _, s := range []int{rail.From, rail.To} {
				if _, placed := columns[l][s]; !placed {
					homes[s] = site{len(b.net.Pages) - 1, float64(len(columns[l])) * columnWidth}
					columns[l][s], lines[s] = homes[s], lines[s]+1
				}
			}
		}
	}
	for s, module := range b.Stations {
		if lines[s] != 1 && len(b.Lines) > 1 {
			homes[s], b.net.Pages = site{page: len(b.net.Pages)}, append(b.net.Pages, Page{Name: b.name("Junction_" + module.Word), At: module.OnMap})
		}
	}
	b.spreadPages()
	return homes, columns
}

// spreadPages scales the map up to the top page, and pushes apart what would overlap there.
func (b *builder) spreadPages() {
	const roomX, rounds = 480, 200
	pages := b.net.Pages[1:]
	scale := roomX * 1.5 * math.Sqrt(float64(len(pages)))
	for i := range pages {
		pages[i].At = Point{pages[i].At.X*scale + float64(i), pages[i].At.Y * scale}
	}
	for range rounds {
		for i := range pages {
			for j := range i {
				one, other := &pages[i].At, &pages[j].At
				if apart := math.Hypot(one.X-other.X, one.Y-other.Y); apart < roomX && apart > 0 {
					x, y := (one.X-other.X)*(roomX/apart-1)/2, (one.Y-other.Y)*(roomX/apart-1)/2
					*one, *other = Point{one.X + x, one.Y + y}, Point{other.X - x, other.Y - y}
				}
			}
		}
	}
}

// addPorts moves the three places of each junction to the top page, and draws them again on each page that uses them.
func (b *builder) addPorts(homes []site, columns []map[int]site) {
	for s, home := range homes {
		if home.page <= len(b.Lines) {
			continue
		}
		sites := map[int]site{home.page: home}
		for _, column := range columns {
			if at, on := column[s]; on {
				sites[at.page] = at
			}
		}
		own, centre := b.stations[s], b.net.Pages[home.page].At
		for i, index := range []int{own.entered, own.tracks, own.ready} {
			place := &b.net.Places[index]
			for _, page := range slices.Sorted(maps.Keys(sites)) {
				b.net.Pages[page].Ports = append(b.net.Pages[page].Ports, Port{index, Point{sites[page].x + place.At.X, place.At.Y}})
			}
			place.Page, place.At = 0, Point{centre.X + [...]float64{0, -200, 0}[i], centre.Y + float64(1-i)*90}
		}
	}
}
