package timetable

import (
	"errors"
	"fmt"

	"github.com/railtime/railtime/internal/check"
	"github.com/railtime/railtime/internal/dispatching"
	"github.com/railtime/railtime/internal/planning"
)

// publicError turns an error of the inner packages into the type that this package promises.
func publicError(err error) error {
	if clash, ok := errors.AsType[*planning.Clash](err); ok {
		public := &ClashError{
			Trains: clash.Trains, ToleranceS: clash.ToleranceS, Undecided: clash.IsUndecided, Dates: clash.Dates,
		}
		if clash.Attempt != nil {
			public.Attempt = madeFrom(clash.Attempt)
		}
		if clash.Conflict != nil {
			public.Conflict = new(conflictOf(*clash.Conflict))
		}
		return public
	}
	if blocked, ok := errors.AsType[*planning.Blocked](err); ok {
		return &BlockedError{
			Trains: blocked.Trains, Departure: blocked.Departure, Conflicts: conflictsOf(blocked.Conflicts),
			FreeAt: blocked.FreeAt, MaxExtraS: blocked.MaxExtraS,
		}
	}
	if deadlock, ok := errors.AsType[*dispatching.Deadlock](err); ok {
		return &DeadlockError{Trains: deadlock.Trains, Proven: deadlock.Proven}
	}
	if disagreement, ok := errors.AsType[*check.DisagreementError](err); ok {
		return fmt.Errorf("railtime made a timetable that fails its own check (%v); please report this with the plan",
			conflictOf(disagreement.Conflict))
	}
	return err
}
