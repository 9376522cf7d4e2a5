package layout

import (
	"slices"

	"github.com/railtime/railtime/internal/railway"
	"github.com/railtime/railtime/plan"
)

// FromStandard returns a copy of a plan in which a station has its standard layout as elements and signals, to edit.
// If the plan has some already, the new ids start with the station's. The warnings say what the tables leave out.
func FromStandard(p *plan.Plan, station string) (edited *plan.Plan, warnings []string, err error) {
	rail, err := railway.New(p)
	if err != nil {
		return nil, nil, err
	}
	index, err := rail.Station(station)
	if err != nil {
		return nil, nil, railway.InputError("%v", err)
	}
	if rail.HasOwnLayout(index) {
		return nil, nil, railway.InputError("%s already has its own layout; edit the elements table, "+
			"or remove its rows there first", station)
	}
	if rail.Settings.ModelRailway {
		return nil, nil, railway.InputError("a standard station is full size; set model_railway to no")
	}
	tables := rail.StandardTables(index)
	edited = new(*p)
	edited.Elements = slices.Concat(p.Elements, tables.Elements)
	edited.Signals = slices.Concat(p.Signals, tables.Signals)
	return edited, tables.Warnings, edited.Validate()
}
