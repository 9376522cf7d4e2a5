package plan_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/plan"
)

func TestALimitIsBlamedOnItsOwnTable(t *testing.T) {
	p := testkit.Simple("AB", 2)
	p.Patterns = slices.Repeat(p.Patterns[:1], 2001)
	assert.EqualError(t, p.Validate(),
		"patterns: its 2001 rows are past the limit of 2000; split the plan"+" (field Patterns)")

	p = testkit.Simple("AB", 2)
	p.Frequency = []plan.Frequency{{Pattern: "all", Direction: plan.Both, Trains: []int{10_001}}}
	p.Clockface = []plan.Clockface{{Pattern: "fast", Direction: plan.Out, EveryS: 3600, Window: p.Windows[0]}}
	assert.EqualError(t, p.Validate(),
		"frequency: 20003 trains a day are past the limit of 20000; ask for fewer"+" (field Frequency)")
}
