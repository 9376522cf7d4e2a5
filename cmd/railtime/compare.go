package main

import "github.com/railtime/railtime/timetable"

func (a *app) printAmendments(amendments timetable.Amendments) {
	if amendments.IsEmpty() {
		a.printf("No train is added, removed or changed.")
		return
	}
	if amendments.ByTime {
		a.printf("The numbers do not mean the same trains, so trains are matched by pattern and time.")
	}
	for _, list := range []struct {
		heading string
		trains  []timetable.Amendment
	}{
		{"Added", amendments.Added},
		{"Removed", amendments.Removed},
		{"Changed", amendments.Changed},
		{"Kept the times of", amendments.Reassigned},
	} {
		if len(list.trains) > 0 {
			a.printf("%s %s:", list.heading, count(len(list.trains), "train"))
			printSome(a.stdout, "  ", list.trains)
		}
	}
}
