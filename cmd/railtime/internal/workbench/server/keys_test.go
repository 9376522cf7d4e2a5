package server_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/internal/testkit"
)

func TestKeysGoByTheirMarkOnAnyKeyboard(t *testing.T) {
	u := visit(t, saved(t, testkit.Crossing(t)), "")
	press := func(key, code string) {
		u.MustEval(`(key, code) => document.body.dispatchEvent(
			new KeyboardEvent('keydown', { key, code, ctrlKey: true, bubbles: true }))`, key, code)
		u.settle()
	}
	press("Enter", "NumpadEnter")
	assert.Contains(t, u.Text("notes"), "Kept 3 of 3")
	for layout, keys := range map[string][2][2]string{
		"German": {{"z", "KeyY"}, {"y", "KeyZ"}},
		"Thai":   {{"ผ", "KeyZ"}, {"ั", "KeyY"}},
	} {
		press(keys[0][0], keys[0][1])
		assert.Equal(t, "true", u.Value("!byId('redo').disabled"), layout)
		press(keys[1][0], keys[1][1])
		assert.Equal(t, "false", u.Value("!byId('redo').disabled"), layout)
	}
}
