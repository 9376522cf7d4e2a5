package desk

import (
	"context"
	"errors"
	"time"

	"github.com/railtime/railtime/timetable"
)

// A job is a search. While it runs the desk can be looked at, but not changed.
type job struct {
	started  time.Time
	progress timetable.Progress
	stop     context.CancelFunc
}

// Status is what a page asks for every moment.
type Status struct {
	Version int  `json:"version"`
	Busy    bool `json:"busy"`
	// These are of a search.
	Seconds int   `json:"seconds"`
	Best    int64 `json:"best"`
	Bound   int64 `json:"bound"`
}

// Status also takes in any change that another program has made to the files.
func (d *Desk) Status() Status {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.job != nil {
		return Status{d.version, true, int(time.Since(d.job.started).Seconds()), d.job.progress.Best, d.job.progress.Bound}
	}
	d.follow()
	return Status{Version: d.version}
}

// Stop ends a search, which then gives the best that it has.
func (d *Desk) Stop() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.job != nil {
		d.job.stop()
	}
}

func (d *Desk) report(progress timetable.Progress) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.job.progress = progress
}

// search runs without the lock, and then has its finish run with it. It outlives a reload of the page.
func (t Turn) search(run func(ctx context.Context, w work) (finish func(*Desk), err error)) (err error) {
	var w work
	ctx, stop := context.WithCancel(t.desk.ctx)
	defer stop()
	if err := t.act(func(d *Desk) error {
		w, d.job = d.work, &job{started: time.Now(), stop: stop}
		return nil
	}); err != nil {
		return err
	}
	var finish func(*Desk)
	defer func() {
		t.desk.mutex.Lock()
		defer t.desk.mutex.Unlock()
		if t.desk.job = nil; err == nil && finish != nil {
			finish(t.desk)
		}
	}()
	if finish, err = run(ctx, w); errors.Is(err, context.Canceled) {
		return errors.New(t.say.T("It was stopped before it had an answer."))
	}
	return err
}
