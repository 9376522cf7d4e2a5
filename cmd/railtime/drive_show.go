package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/railtime/railtime/cmd/railtime/internal/workbench/server"
	"github.com/railtime/railtime/cmd/railtime/internal/workbench/workspace"
	"github.com/railtime/railtime/internal/driving"
)

// narrate prints arrivals and notes as they come, until the run ends. A slow terminal holds up no train,
// since the run has a goroutine of its own.
func (a *app) narrate(session *driving.Session, ended <-chan error) (err error) {
	ticker := time.NewTicker(200 * time.Millisecond)
	defer ticker.Stop()
	arrivals := 0
	notes := 0
	for isOver := false; !isOver; {
		select {
		case err = <-ended:
			isOver = true
		case <-ticker.C:
		}
		if a.json {
			continue
		}
		report := session.Report()
		lines := slices.Clone(report.Notes[notes:])
		for _, arrival := range report.Arrivals[arrivals:] {
			lines = append(lines, fmt.Sprintf("%v %s is at %s, track %d, due %v (%+.1f s)", arrival.Actual,
				arrival.Train, arrival.Station, arrival.Track, arrival.Planned, arrival.ErrorS))
		}
		const clockLength = len("05:00:00")
		slices.SortStableFunc(lines, func(a, b string) int { return strings.Compare(a[:clockLength], b[:clockLength]) })
		for _, line := range lines {
			a.printf("%s", line)
		}
		arrivals = len(report.Arrivals)
		notes = len(report.Notes)
	}
	return err
}

func (a *app) printDrive(report *driving.Report) {
	if report.Halt != "" {
		a.printf("Every train was stopped. %s", report.Halt)
	} else if report.NotRun > 0 {
		a.printf("Every train is stopped, with %s not made.", count(report.NotRun, "arrival"))
	}
	printSome(a, a.stdout, "Accident on the emulator: ", report.Accidents)
	a.printf("%s, off time by %.2f s on average and %.2f s at worst, in real seconds.",
		count(len(report.Arrivals), "arrival"), report.MeanErrorS, report.WorstErrorS)
	if report.Replans > 0 {
		a.printf("Replanned %s. The lateness of all arrivals is %s by the timetable's clock.",
			count(report.Replans, "time"), duration(report.LatenessS))
	}
	if report.Repeated+report.Dropped > 0 {
		a.printf("Commands that were sent again: %d. Bytes and messages that made no sense: %d.",
			report.Repeated, report.Dropped)
	}
}

// driveWithPanel keeps the panel open after the run, until Ctrl-C.
func (a *app) driveWithPanel(ctx context.Context, session *driving.Session, args []string, f *driveFlags) (err error) {
	defer session.Close()
	files := []string{args[0], ""}
	if len(args) > 1 && slices.Contains([]string{".csv", ".xlsx"}, strings.ToLower(filepath.Ext(args[1]))) {
		files[1] = args[1]
		delete(a.inputs, args[1]) // the workbench may save it
	}
	paths, err := a.workspacePaths(files)
	if err != nil {
		return err
	}
	ws, err := workspace.Open(ctx, paths)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, ws.Close()) }()
	listening, err := server.Listen(ctx, ws, f.panel.port, a.language)
	if err != nil {
		return err
	}
	running, stop := context.WithCancel(ctx)
	defer stop()
	ws.ShowRun(session, stop)
	serving, stopServing := context.WithCancel(ctx)
	defer stopServing()
	served := make(chan error, 1)
	go func() { served <- listening.Serve(serving) }()
	url := listening.URL() + "#signalling"
	a.note("The panel is at %s\nCtrl-C stops every train, and ends it.", url)
	if !f.panel.noOpen {
		go a.openBrowser(url)
	}
	err = a.runSession(running, session, f)
	if _, hasRun := errors.AsType[verdict](err); err != nil && !hasRun {
		stopServing()
	}
	return errors.Join(err, <-served)
}
