package workspace

import (
	"context"
	"errors"
	"time"

	"github.com/railtime/railtime/timetable"
)

// A job is a search. While it runs the workspace can be looked at, but not changed.
type job struct {
	started  time.Time
	progress timetable.Progress
	// done and total count the searches of a job that has many.
	done, total int
	stop        context.CancelFunc
}

// Status is what a page asks for every moment.
type Status struct {
	Version int  `json:"version"`
	Busy    bool `json:"busy"`
	// These are of a search.
	Seconds int   `json:"seconds"`
	Best    int64 `json:"best"`
	Bound   int64 `json:"bound"`
	Done    int   `json:"done"`
	Total   int   `json:"total"`
}

// Status also takes in any change that another program has made to the files.
func (ws *Workspace) Status() Status {
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	if ws.job != nil {
		return Status{
			ws.version,
			true,
			int(time.Since(ws.job.started).Seconds()),
			ws.job.progress.Best,
			ws.job.progress.Bound,
			ws.job.done,
			ws.job.total,
		}
	}
	ws.follow()
	return Status{Version: ws.version}
}

// Stop ends a search, which then gives the best that it has.
func (ws *Workspace) Stop() {
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	if ws.job != nil {
		ws.job.stop()
	}
}

func (ws *Workspace) report(progress timetable.Progress) {
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	ws.job.progress = progress
}

func (ws *Workspace) count(done, total int) {
	ws.mutex.Lock()
	defer ws.mutex.Unlock()
	ws.job.done = done
	ws.job.total = total
}

// search runs without the lock, and then has its finish run with it. It outlives a reload of the page.
func (session Session) search(run func(ctx context.Context, w work) (finish func(*Workspace), err error)) (err error) {
	var w work
	ctx, stop := context.WithCancel(session.workspace.ctx)
	defer stop()
	if err := session.act(func(ws *Workspace) error {
		w = ws.work
		ws.job = &job{started: time.Now(), stop: stop}
		return nil
	}); err != nil {
		return err
	}
	var finish func(*Workspace)
	defer func() {
		session.workspace.mutex.Lock()
		defer session.workspace.mutex.Unlock()
		session.workspace.job = nil
		if err == nil && finish != nil {
			finish(session.workspace)
		}
	}()
	if finish, err = run(ctx, w); errors.Is(err, context.Canceled) {
		return errors.New(session.say.T("It was stopped before it had an answer."))
	}
	return err
}
