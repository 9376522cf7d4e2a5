package testkit

import (
	"os"
	"testing"
)

// IsThorough reports whether the slow checks are asked for, as .ci/run does.
func IsThorough() bool { return os.Getenv("RAILTIME_THOROUGH") != "" }

// Thorough marks a test that takes several seconds. A quick run skips it.
func Thorough(tb testing.TB) {
	tb.Helper()
	if !IsThorough() {
		tb.Skip("this is a slow check; set RAILTIME_THOROUGH=1 to run it")
	}
}
