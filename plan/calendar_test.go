package plan_test

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/plan"
)

func planWithDays(days string) (*plan.Plan, error) {
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		"stations":  "id,km\nA,0\nB,8",
		"trains":    "id,max_speed_kmh,accel_ms2,brake_ms2\nunit,100,0.5,0.5",
		"patterns":  "id,train,A,B\nall,unit,1,1",
		"settings":  "key,value\nformat_version,3\nstart_date,1 เม.ย. 2570\nend_date,2027-04-18",
		"calendar":  "name,from,until,runs_as\nสงกรานต์,13/4/2570,15 April 2027,sun\nfair day,2027-04-06,,",
		"frequency": "pattern,direction,days,06:00-07:00\nall,out,\"" + days + "\",1",
	} {
		files[name+".csv"] = &fstest.MapFile{Data: []byte(text)}
	}
	return plan.ReadFS(files)
}

// 1 April 2027 is a Thursday.
func TestADaysCellHoldsOnTheDatesThatItSays(t *testing.T) {
	for cell, want := range map[string][]int{
		"sun":                            {4, 11, 13, 14, 15, 18},
		"tue":                            {6},
		"mon-fri not fair day":           {1, 2, 5, 7, 8, 9, 12, 16},
		"mon wed 2027-04-01..2027-04-10": {5, 7},
		"13-15 April 2027":               {13, 14, 15},
		"1-3 เม.ย. 2570, 17 เมษายน 2570": {1, 2, 3, 17},
		"sat sun ยกเว้นสงกรานต์":         {3, 4, 10, 11, 17, 18},
		"สงกรานต์ not 14 Apr 2027":       {13, 15},
		"2027-04-01..2027-04-05 not sun": {1, 2, 3, 5},
	} {
		p, err := planWithDays(cell)
		require.NoError(t, err, cell)
		var found []int
		first, last := p.Period()
		for date := first; date <= last; date++ {
			if len(p.On(date).Frequency) > 0 {
				found = append(found, date.Midnight().Day())
			}
		}
		assert.Equal(t, want, found, cell)
	}
}

func TestADaysCellThatCouldBeMisreadIsRefused(t *testing.T) {
	for cell, want := range map[string]string{
		"4/5/2027":               "two ways",
		"5/4/27":                 "two digits",
		"2027-04-31":             "no day of the calendar",
		"2027-05-01":             "outside the period",
		"2027-04-09..2027-04-02": "earlier date first",
		"fair dy":                "not a day, a date or a name",
		"not fair day สงกรานต์":  "not clear whether",
		"not":                    "not a day",
	} {
		_, err := planWithDays(cell)
		var faults plan.InputErrors
		require.ErrorAs(t, err, &faults, cell)
		assert.Contains(t, faults[0].Message, want, cell)
		assert.Equal(t, "days", faults[0].Column, cell)
		assert.Equal(t, 2, faults[0].Row, cell)
	}
}
