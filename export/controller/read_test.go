package controller_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/export/controller"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

func TestVehicleFilesReadBackAsTheyWereWritten(t *testing.T) {
	p := testkit.Plan(t, "examples/teaching")
	dir := t.TempDir()
	_, err := controller.WriteDir(dir, testkit.Generate(t, p))
	require.NoError(t, err)
	read, err := controller.ReadDir(p, dir)
	require.NoError(t, err)
	assert.Len(t, read.Trains, 34)
	assert.Equal(t, plan.At(5, 13), read.Train("101", 0).Calls[1].Arrival)
	again, err := controller.Files(dir, read)
	require.NoError(t, err)
	for path, content := range again {
		first, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, string(first), string(content))
	}
}

func TestABadVehicleFileIsNamedAtItsCell(t *testing.T) {
	const good = "Station,Arrive,Dwell,Depart\nst11 (PHAYATHAI),-,-,5:02\nst21 (HUAMARK),5:15,0:02,5:17\n" +
		"st31 (LADKRABANG),5:30,0:02,5:32\nst41 (SUVARNABHUMI),5:45,-,-\nEND,OF,THE,DAY\n"
	for _, c := range []struct{ old, changed, want string }{
		{"0:02,5:17", "0:03,5:17", "row 3, column dwell"},
		{"st21 (HUAMARK)", "st21 (BANGSUE)", "station 2 of the plan is HUAMARK"},
		{"st21", "st91", "no such platform"},
		{"st21 (HUAMARK)", "HUAMARK", "is no platform"},
		{"5:30,0:02,5:32", "5:10,0:02,5:12", "row 4, column arrive"},
		{"-,-,5:02", "5:00,0:02,5:02", "a trip starts here"},
		{"5:45,-,-", "5:45,-,5:47", "the day ends here"},
		{"END,OF,THE,DAY\n", "", "cut short"},
	} {
		dir := t.TempDir()
		spoilt := strings.Replace(good, c.old, c.changed, 1)
		require.NoError(t, os.WriteFile(filepath.Join(dir, "vehicle-1.csv"), []byte(spoilt), 0o600))
		_, err := controller.ReadDir(testkit.Plan(t, "examples/teaching"), dir)
		require.Error(t, err, c.want)
		assert.Contains(t, strings.ToLower(err.Error()), strings.ToLower(c.want))
	}
	_, err := controller.ReadDir(testkit.Plan(t, "examples/teaching"), t.TempDir())
	assert.ErrorContains(t, err, "vehicle-1.csv: it is missing")
}
