package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/export/controller"
	"github.com/railtime/railtime/internal/driving"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/plan"
	"github.com/railtime/railtime/timetable"
)

// driveFlags are those of one run of drive.
type driveFlags struct {
	driving.Options
	panel     panelFlags
	hasPanel  bool
	calibrate string
	output    string
}

func (a *app) driveCommand() *cobra.Command {
	var f driveFlags
	cmd := a.planCommand("drive PLAN [TIMETABLE]", "Drive a model railway from the timetable, or the built-in emulator",
		`  railtime drive examples/teaching --panel
  railtime drive examples/teaching day.csv --fast --stall 1@06:05-06:25 -o actual.csv
  railtime drive myrailway vehicles --z21 HOST --tags COM3 --signals COM4
  railtime drive myrailway --z21 HOST --calibrate 2 -o myrailway`,
		func(cmd *cobra.Command, p *plan.Plan, args []string) error {
			// A closed terminal or pipe must stop the trains too, and not just end the program.
			ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGHUP)
			defer stop()
			signal.Ignore(syscall.SIGPIPE)
			if cmd.Flags().Changed("z21") && f.Real.Z21 == "" {
				return errors.New("--z21 is empty; give the address of the z21, or leave the flag out")
			}
			if cmd.Flags().Changed("calibrate") {
				return a.calibrate(ctx, cmd, p, args, &f)
			}
			return a.drive(ctx, cmd, p, args, &f)
		})
	cmd.Long = cmd.Short + ".\n\nThe TIMETABLE may be a folder that roster --controller wrote. " +
		"With none, one is generated.\nWith no --z21, nothing is sent anywhere."
	cmd.Args = cobra.RangeArgs(1, 2)
	a.addDriveFlags(cmd, &f)
	return cmd
}

func (a *app) addDriveFlags(cmd *cobra.Command, f *driveFlags) {
	flags := cmd.Flags()
	flags.Float64Var(&f.Rate, "rate", 60, "the timetable's `seconds` in each real one")
	timeFlag(cmd, &f.From, "from", "start the clock at this `time` (default: just before the first train)")
	timeFlag(cmd, &f.Until, "until", "let no train leave a station from this `time` on")
	a.addDayFlag(cmd)
	flags.BoolVar(&f.KeepOrder, "keep-order", false, "keep the timetable's order, however late a train is")
	flags.StringVarP(&f.output, "output", "o", "",
		"save the actual times to this .csv `FILE`; with --calibrate, save the plan with the new table")
	flags.StringVar(&f.calibrate, "calibrate", "", "measure the speed table of this `VEHICLE`, and drive no timetable")

	flags.StringVar(&f.Real.Z21, "z21", "", "drive the real z21 at this `HOST[:PORT]`")
	flags.StringVar(&f.Real.TagPort, "tags", "", "read tags from the XBee on this serial `PORT`")
	flags.StringVar(&f.Real.SignalPort, "signals", "", "work the signals on this serial `PORT`")
	flags.IntVar(&f.Real.Baud, "baud", 9600, "the `rate` of the serial ports")

	flags.BoolVar(&f.IsFast, "fast", false, "run the emulator as fast as it can, and not in real time")
	flags.Uint64Var(&f.Seed, "seed", 0, "the seed of the emulator's faults")
	flags.Func("stall", "stall a loco of the emulator, as `VEHICLE@06:05-06:25`; repeats", func(text string) error {
		at := strings.LastIndex(text, "@")
		if at < 1 {
			return errors.New("name a vehicle and a time, such as 1@06:05-06:25")
		}
		during, err := plan.ParseWindow(text[at+1:])
		f.Stalls = append(f.Stalls, driving.Stall{Vehicle: text[:at], During: during})
		return err
	})

	flags.BoolVar(&f.hasPanel, "panel", false, "show the railway on the workbench's panel, in a browser")
	f.panel.add(cmd)
}

func (a *app) drive(ctx context.Context, cmd *cobra.Command, p *plan.Plan, args []string, f *driveFlags) error {
	a.warnOfUnused(cmd,
		flagNeed{[]string{"port", "no-open"}, f.hasPanel, "--panel"},
		flagNeed{[]string{"seed"}, f.Real.Z21 == "", "the emulator"},
		flagNeed{[]string{"baud"}, f.Real.TagPort+f.Real.SignalPort != "", "a serial port"})
	switch {
	case f.Rate == 0:
		return errors.New("--rate 0 would stop the clock; give one such as 60")
	case f.output != "" && !strings.EqualFold(filepath.Ext(f.output), ".csv"):
		return fmt.Errorf("cannot write actual times to %s; give a name that ends in .csv", f.output)
	}
	t, err := a.timetableToDrive(ctx, p, args)
	if err != nil {
		return err
	}
	if err := a.checkNames(f.output); err != nil {
		return err
	}
	f.IsAttended = f.hasPanel
	// From here on, Ctrl-C must wait until the trains have been stopped.
	a.keepsBest.Store(true)
	session, err := driving.Prepare(ctx, t, f.Options)
	if err != nil {
		return err
	}
	a.warnAll(session.Warnings)
	if f.hasPanel {
		return a.driveWithPanel(ctx, session, args, f)
	}
	return a.runSession(ctx, session, f)
}

func (a *app) timetableToDrive(ctx context.Context, p *plan.Plan, args []string) (t *timetable.Timetable, err error) {
	switch {
	case len(args) == 1 && isShared(args[0]):
		t, err = timetable.Load(p, args[0])
	case len(args) == 1:
		made, err := timetable.Generate(ctx, p, timetable.Options{})
		if err != nil {
			return nil, err
		}
		if len(made.Timetable.Cuts) > 0 {
			a.warn("not every train of the plan fits, and railtime generate says why")
		}
		t = made.Timetable
	case isFolder(args[1]):
		vehicleFiles, _ := filepath.Glob(filepath.Join(args[1], "vehicle-*.csv")) // a name with brackets finds none
		a.protect("vehicle files", vehicleFiles...)
		t, err = controller.ReadDir(p, args[1])
	default:
		a.protect("timetable", args[1])
		t, err = timetable.Load(p, args[1])
	}
	if err == nil && a.date != 0 {
		return t.OnDate(a.date)
	}
	if t.IsDated() && a.day == 0 {
		a.noteUsual()
	}
	t = t.Usual()
	if err != nil || a.day == 0 {
		return t, err
	}
	if !slices.Contains(t.Days(), a.day) {
		return nil, fmt.Errorf("the timetable has no trains that name %v; leave out --day, or give one of its days",
			a.day)
	}
	return t.On(a.day), nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// runSession drives the day, and then reports and saves whatever was done.
func (a *app) runSession(ctx context.Context, session *driving.Session, f *driveFlags) error {
	ended := make(chan error, 1)
	go func() { ended <- session.Run(ctx) }()
	err := a.narrate(session, ended)
	code := exitDone
	switch {
	case errors.Is(err, driving.ErrHalted):
		code = exitNo
	case errors.Is(err, context.Canceled):
		code = exitInterrupted
	case err != nil:
		return err
	}
	report := session.Report()
	if code == exitDone && (len(report.Accidents) > 0 || report.NotRun > 0) {
		code = exitNo
	}
	err = a.add([]string{f.output}, func() (atomicfile.Files, error) {
		content, err := atomicfile.Render(func(w io.Writer) error { return driving.WriteActuals(w, report.Actuals) })
		return atomicfile.Files{f.output: content}, err
	})
	if err != nil {
		return err
	}
	return a.report(report, code, func() { a.printDrive(report) })
}

func (a *app) calibrate(ctx context.Context, cmd *cobra.Command, p *plan.Plan, args []string, f *driveFlags) error {
	const reason = "--calibrate only measures a loco"
	err := refuseOthers(cmd, reason, "calibrate", "output", "z21", "tags", "signals", "baud", "fast", "seed", "json",
		"set")
	if err != nil {
		return err
	}
	if len(args) > 1 {
		a.warn(args[1] + " is not read, since calibration needs no timetable")
	}
	delete(a.inputs, args[0]) // the new table may go into the same plan, of which a copy is kept
	if err := a.checkNames(f.output); err != nil {
		return err
	}
	a.keepsBest.Store(true)
	speeds, err := driving.Calibrate(ctx, p, f.calibrate, f.Options)
	if errors.Is(err, driving.ErrHalted) {
		halt := map[string]string{"halt": err.Error()}
		return a.report(halt, exitNo, func() { a.printf("Every train was stopped. %v", err) })
	}
	if err != nil {
		return err
	}
	measured := *p
	measured.Speeds = slices.DeleteFunc(slices.Clone(p.Speeds), func(row plan.LocoSpeed) bool {
		return row.Vehicle == speeds[0].Vehicle
	})
	measured.Speeds = append(measured.Speeds, speeds...)
	if err := a.addRevisedPlan(f.output, args[0], &measured); err != nil {
		return err
	}
	return a.reportSpeeds(speeds)
}

func (a *app) reportSpeeds(speeds []plan.LocoSpeed) error {
	type speed struct {
		Vehicle string  `json:"vehicle"`
		Byte    int     `json:"byte"`
		SpeedMS float64 `json:"speed_ms"`
	}
	var listed []speed
	rows := [][]string{{"vehicle", "byte", "speed_ms"}}
	for _, row := range speeds {
		listed = append(listed, speed(row))
		rows = append(rows, []string{row.Vehicle, strconv.Itoa(row.Byte), fmt.Sprint(row.SpeedMS)})
	}
	return a.report(map[string][]speed{"speeds": listed}, exitDone, func() { a.printTable(rows) })
}
