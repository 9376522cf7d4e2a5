package plan_test

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

func ExampleLoad() {
	p, err := plan.Load("../examples/southern")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(p.Stations), "stations from", p.Stations[0].Name, "and the last window is", p.Windows[len(p.Windows)-1])
	// Output: 8 stations from ท่าแฉลบ and the last window is 20:00-25:00
}

// folder is a small valid plan with some of its tables replaced.
func folder(tables map[string]string) fstest.MapFS {
	files := fstest.MapFS{
		"stations.csv":  {Data: []byte("id,name,km\nA,ท่าแฉลบ,0\nB,Bee,4.6\nC,,9")},
		"trains.csv":    {Data: []byte("id,max_speed_kmh,accel_ms2,brake_ms2\nunit,100,0.5,0.6")},
		"patterns.csv":  {Data: []byte("id,train,A,B,C\nall,unit,1,1,1\nfast,unit,1,0,1")},
		"frequency.csv": {Data: []byte("pattern,direction,08:00-09:00,09:00-13:00\nall,both,2,3\nfast,out,1,0")},
	}
	for name, text := range tables {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

func everyColumn() *plan.Plan {
	p := &plan.Plan{
		Stations: []plan.Station{
			{ID: "=1+1", Name: "'@home", Km: -1.125, Tracks: 1, TracksOut: 2, TracksIn: 3, DwellS: new(0), Junction: true, Lat: new(13.8), Lon: new(100.05)},
			{ID: "007", Name: `นครปฐม, "เมือง"`, Km: 4.6},
			{ID: "note", Km: 1200.5},
		},
		Sections: []plan.Section{{
			From: "007", To: "=1+1", Tracks: 1, Block: plan.HeadwayBlock, MinHeadwayS: new(0), Signalling: plan.FourAspect,
			BlockLengthM: 900, SignalsOutKm: []float64{1, 2.125}, SignalsInKm: []float64{3.5},
		}},
		Trains: []plan.TrainType{{
			ID: "t", MaxSpeedKmh: 100, AccelMS2: 0.5, BrakeMS2: 0.6, LengthM: 120, Class: plan.Rapid, MassT: 400, RotatingMass: 1.06,
			DavisA: 1, DavisB: 2, DavisC: 3, Traction: []plan.Effort{{SpeedKmh: 0, ForceKN: 200}, {SpeedKmh: 100, ForceKN: 50}},
		}},
		Patterns:  []plan.Pattern{{ID: "-p", Train: "t", Weight: 2, Stops: []string{"=1+1", "note"}}},
		Windows:   []plan.Window{{Start: plan.At(23, 0) + 30, End: plan.At(25, 0)}, {Start: plan.At(25, 0), End: plan.At(26, 0)}},
		Frequency: []plan.Frequency{{Pattern: "-p", Direction: plan.In, Days: []plan.Day{plan.Monday, plan.Sunday}, Trains: []int{1, 0}}},
		Times:     []plan.FixedTime{{Pattern: "-p", From: "note", To: "=1+1", RunS: new(0), DwellS: new(5)}},
		Profile:   []plan.Stretch{{Km: 0, SpeedKmh: 40, GradientPermille: -2.5}, {Km: 2}},
		Settings:  plan.DefaultSettings(),
	}
	p.Settings.AllowancePct, p.Settings.AgencyName, p.Settings.StartDate = 7.5, "รฟท.", "2026-06-10"
	return p
}

func TestSaveThenLoadLosesNothing(t *testing.T) {
	for _, name := range []string{"plan", "plan.xlsx"} {
		path := filepath.Join(t.TempDir(), name)
		// The second plan has fewer tables, and must not pick up the first one's.
		for _, p := range []*plan.Plan{everyColumn(), testkit.Plan(t, "examples/metro")} {
			require.NoError(t, p.Save(path))
			again, err := plan.Load(path)
			require.NoError(t, err)
			assert.Equal(t, p, again)
		}
	}
}

// The files in testdata/format-1 stay as they were saved, so that every release must open them.
func TestFormat1Opens(t *testing.T) {
	for _, name := range []string{"plan", "plan.xlsx"} {
		assert.Equal(t, everyColumn(), testkit.Plan(t, "testdata/format-1/"+name))
	}
}

func TestReadListsEveryFaultWithItsPlace(t *testing.T) {
	_, err := plan.ReadFS(folder(map[string]string{
		"stations.csv":  "id,name,km,traks\nA,,0\nB,,four\nC,,9\nD,,8\nE,,12\nF,,13",
		"patterns.csv":  "id,train,A,B,C\nall,unti,1,1,1\nfast,unit,1,0,maybe",
		"frequency.csv": "pattern,direction,08:00-09:00,08:30-10:00\nall,up,-1,3",
		"sections.csv":  "from,to\nA,C",
		"settings.csv":  "key,value\nplatform_gap_s,0\nmin_headway,90\nformat_version,4",
		"time.csv":      "pattern,from,to",
	}))
	var faults plan.InputErrors
	require.ErrorAs(t, err, &faults)
	for _, want := range []string{
		`stations.csv, row 1, column traks: this column is not known; did you mean "tracks"?`,
		`stations.csv, row 3, column km: "four" is not a number`,
		"stations.csv, row 5, column km: km 8 follows km 9",
		`patterns.csv, row 2, column train: there is no train type "unti"; did you mean "unit"?`,
		`patterns.csv, row 3, column C: "maybe" is neither yes nor no`,
		"frequency.csv, row 1, column 08:30-10:00: the window starts before 08:00-09:00 ends",
		`frequency.csv, row 2, column direction: "up" is not known; use one of out, in, both`,
		"frequency.csv, row 2, column 08:00-09:00: -1 is out of range",
		"sections.csv, row 2, column to: A and C are not neighbours",
		"settings.csv, row 2, column value: platform_gap_s: 0 is out of range",
		`settings.csv, row 3, column key: the setting "min_headway" is not known; did you mean "min_headway_s"?`,
		"settings.csv, row 4, column value: format_version: this railtime reads formats up to 3, not 4",
		`"time.csv" is not a table of a plan; did you mean the file times.csv?`,
	} {
		assert.ErrorContains(t, err, want)
	}
}

func TestValidateAPlanBuiltInGo(t *testing.T) {
	p := testkit.Simple("ABC", 1)
	p.Settings = plan.Settings{}
	require.NoError(t, p.Validate())
	p.Trains[0].BrakeMS2, p.Patterns[1].Stops = math.NaN(), []string{"A"}
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Out, Trains: []int{1_000_000}}, {Pattern: "all", Direction: plan.In}}
	var faults plan.InputErrors
	require.ErrorAs(t, p.Validate(), &faults)
	require.Len(t, faults, 4)
	assert.EqualError(t, faults[0],
		"trains, row 1, column brake_ms2: NaN is out of range; give a value from 0.01 to 1000"+
			" (field Trains[0].BrakeMS2)")
}

func TestWindowsPassMidnight(t *testing.T) {
	for headers, want := range map[string]string{
		"23:00-01:00,01:00-02:00": "[23:00-25:00 25:00-26:00]",
		"23:00-24:00,00:00-01:00": "[23:00-24:00 24:00-25:00]",
		"22:00-00:00,00:30-01:00": "[22:00-24:00 24:30-25:00]",
		"06:00-23:00,00:30-01:00": "[06:00-23:00 24:30-25:00]",
	} {
		p, err := plan.ReadFS(folder(map[string]string{"frequency.csv": "pattern,direction," + headers}))
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(p.Windows))
	}
}

func TestReadWorkbookRefusesOtherFiles(t *testing.T) {
	for _, data := range []string{"", "id,km", "PK\x03\x04broken", "\xd0\xcf\x11\xe0old"} {
		_, err := plan.ReadWorkbook(bytes.NewReader([]byte(data)))
		assert.ErrorContains(t, err, "xlsx")
	}
}

func TestTablesAsPeopleTypeThem(t *testing.T) {
	clean, err := plan.ReadFS(folder(nil))
	require.NoError(t, err)
	for _, c := range [][2]string{
		{"patterns.csv", "ID;Train; a ;b;C;หมายเหตุ\nall;UNIT;x;✓;X\nfast;unit;๑;-;1;ด่วน"},
		{"frequency.csv", "Pattern,Direction,8.00 น. – 9.00 น.,9:00 AM to 1:00 PM,Total\nALL,Both,2,3,5\nfast,ขาออก,1,,1\nTotal,,3,3,6"},
		{"frequency.csv", "direction,0900—1300,pattern,0800-0900\nboth,3,all,2\nout,0,fast,1"},
		{"frequency.csv", "Trains a window\npattern,all,fast\ndirection,both,out\n08:00-09:00,2,1\n09:00-13:00,3,0"},
		{"frequency.csv", "window,all both,fast (out)\n08:00-09:00,2,1\n09:00-13:00,3,0"},
	} {
		typed, err := plan.ReadFS(folder(map[string]string{c[0]: c[1]}))
		require.NoError(t, err, c[1])
		assert.Equal(t, clean, typed, c[1])
	}
	_, err = plan.ReadFS(folder(map[string]string{"frequency.csv": "pattern,all,fast\ndirection,both,out\n08:00-09:00,2,many"}))
	assert.ErrorContains(t, err, `frequency.csv, row 3, column 3: "many"`)

	week, err := plan.ReadFS(folder(map[string]string{"frequency.csv": "pattern,direction,days,8:00-9:00\nall,out,Fri – Mon,1\nall,out,\"อังคาร, wed\",2"}))
	require.NoError(t, err)
	assert.Equal(t, "[mon fri sat sun] [tue wed]", fmt.Sprint(week.Frequency[0].Days, week.Frequency[1].Days))
}

func FuzzReadFS(f *testing.F) {
	tables := []string{"stations", "trains", "patterns", "frequency", "sections", "times", "profile", "traction", "settings"}
	for i, name := range tables {
		text, err := os.ReadFile(testkit.Path("testdata/format-1/plan", name+".csv"))
		require.NoError(f, err)
		f.Add(uint8(i), string(text))
	}
	f.Add(uint8(3), "window,all both,fast (out)\n08:00-09:00,2,1")
	f.Fuzz(func(t *testing.T, table uint8, text string) {
		p, err := plan.ReadFS(folder(map[string]string{tables[int(table)%len(tables)] + ".csv": text}))
		if err == nil {
			require.NoError(t, p.Validate())
			return
		}
		var faults plan.InputErrors
		require.ErrorAs(t, err, &faults)
	})
}
