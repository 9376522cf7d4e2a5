package gtfs

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
	"github.com/railtime/railtime/plan"
)

func (r route) name() string { return cmp.Or(r.ShortName, r.LongName, r.ID) }

// onRails covers the basic and the extended route types for trams, metros, trains and funiculars.
func (r route) onRails() bool {
	kind, err := strconv.Atoi(r.Type)
	return err != nil || slices.Contains([]int{0, 1, 2, 5, 7, 12}, kind) || slices.Contains([]int{1, 3, 4, 5, 6, 9, 14}, kind/100)
}

func routesWhere(all map[string]route, keep func(route) bool) map[string]route {
	kept := maps.Clone(all)
	maps.DeleteFunc(kept, func(_ string, r route) bool { return !keep(r) })
	return kept
}

func (f *feed) routes(chosen []string) map[string]route {
	all := map[string]route{}
	f.require("routes.txt", "route_id", func(r record) {
		own := route{r.text("route_id"), r.text("agency_id"), oneLine(r.text("route_short_name")), oneLine(r.text("route_long_name")), r.text("route_type")}
		all[own.ID] = own
	})
	picked := map[string]route{}
	for _, name := range chosen {
		maps.Copy(picked, f.routesCalled(name, all))
	}
	if len(chosen) > 0 {
		return picked
	}
	switch picked = routesWhere(all, route.onRails); len(picked) {
	case 0:
		f.assume("no route runs on rails, so all are taken as trains")
		return all
	case len(all):
	default:
		f.assume("the %d routes that do not run on rails are left out", len(all)-len(picked))
	}
	return picked
}

// routesCalled takes a name as an id if it is one, and otherwise prefers the routes on rails.
func (f *feed) routesCalled(name string, all map[string]route) map[string]route {
	key := table.Key(name)
	named := func(r route) bool { return key == table.Key(r.ShortName) || key == table.Key(r.LongName) }
	for _, meant := range []func(route) bool{
		func(r route) bool { return r.ID == strings.TrimSpace(name) }, func(r route) bool { return table.Key(r.ID) == key },
		func(r route) bool { return named(r) && r.onRails() }, named,
	} {
		if found := routesWhere(all, meant); len(found) > 0 && key != "" {
			return found
		}
	}
	f.fail("", "there is no route %q; %s", name, suggest.Remedy(name, slices.Sorted(maps.Keys(all))))
	return nil
}

// setAgency takes the agency that runs most of the journeys.
func (f *feed) setAgency(settings *plan.Settings, journeys []*journey) {
	trips := map[string]int{}
	for _, j := range journeys {
		trips[j.route.Agency]++
	}
	var main agency
	f.each("agency.txt", "", func(r record) {
		if main == (agency{}) || trips[r.peek("agency_id")] > trips[main.ID] {
			main = agency{r.text("agency_id"), oneLine(r.text("agency_name")), r.text("agency_url"), r.text("agency_timezone")}
		}
	})
	if len(trips) > 1 {
		f.assume("of the %d agencies, the plan names %s, which runs the most trains", len(trips), main.Name)
	}
	for key, value := range map[string]string{"agency_name": main.Name, "agency_url": main.URL, "timezone": main.Timezone} {
		_ = settings.Set(key, value) // one that is no use stays empty, and is asked for on export
	}
}
