package timetable

import (
	"slices"
	"strings"
)

// A WarningKind says what a warning is about, for a program to test. The text of a warning is for people.
type WarningKind string

// The kinds of warning. Later releases may add more.
const (
	WarningOther WarningKind = "other"
	// These are about the plan.
	WarningSignals     WarningKind = "signals"      // signals stand too close for a train
	WarningLayout      WarningKind = "layout"       // the track layout has a doubtful place
	WarningBookedTime  WarningKind = "booked-time"  // a booked time may be in the wrong column
	WarningNeverRuns   WarningKind = "never-runs"   // a row holds on no date
	WarningDaysDiffer  WarningKind = "days-differ"  // a row could not have the same times on all its days
	WarningOtherPlan   WarningKind = "other-plan"   // a timetable seems to have been made for another plan
	WarningOffBooking  WarningKind = "off-booking"  // a booked train is not where the plan has it
	WarningOffRounding WarningKind = "off-rounding" // a time is no multiple of rounding_s
	WarningDates       WarningKind = "dates"        // the result does not hold on every date
	// These are about disruptions.
	WarningTakenAs    WarningKind = "taken-as"    // a time or a visit could mean two things, and one was chosen
	WarningNoEffect   WarningKind = "no-effect"   // a disruption touches no train
	WarningLifted     WarningKind = "lifted"      // an earlier disruption was not given again
	WarningPast       WarningKind = "past"        // a conflict has already happened
	WarningCannotStop WarningKind = "cannot-stop" // a train is too near a closure to stop short of it
	WarningCrawl      WarningKind = "crawl"       // a train loses time between stations, which is no order to give
	WarningTooLate    WarningKind = "too-late"    // a train could not be kept within MaxDelay
	WarningVehicles   WarningKind = "vehicles"    // the vehicles cannot work the trains as planned
	WarningLiveUpdate WarningKind = "live-update" // a live update was not believed, or not used
)

// warningPhrases holds the words by which each kind is known. A test holds them to the catalogue of messages.
var warningPhrases = []struct {
	kind    WarningKind
	phrases []string
}{
	{WarningPast, []string{"already past: "}},
	{WarningSignals, []string{"space the signals wider"}},
	{WarningLayout, []string{
		"so it is no route", "has no main signal ahead",
		"is taken to lead to several", "no route brings the timetable's",
		"one way in and one way out",
	}},
	{WarningBookedTime, []string{"takes its first track at", "frees its last track at"}},
	{WarningNeverRuns, []string{"holds on no date of the period"}},
	{WarningDaysDiffer, []string{"no times were found that suit all its days"}},
	{WarningOtherPlan, []string{
		"check that it belongs to this plan", "no longer fits the plan",
		"does not fit the plan", "conflicts under the plan",
	}},
	{WarningLiveUpdate, []string{"the message "}},
	{WarningOffBooking, []string{"the booked train "}},
	{WarningOffRounding, []string{"is not a multiple of rounding_s"}},
	{WarningDates, []string{"this is its usual day", "when its path is not free"}},
	{WarningTakenAs, []string{"is taken as the start of the day", "is taken as visit"}},
	{WarningNoEffect, []string{"no train is due there"}},
	{WarningLifted, []string{"is taken as lifted"}},
	{WarningCannotStop, []string{"to stop short of it"}},
	{WarningCrawl, []string{"which cannot be given as an order"}},
	{WarningTooLate, []string{"no cancellation was found"}},
	{WarningVehicles, []string{
		"no working of the vehicles", "no vehicle can both work it",
		"no vehicle is swapped", "too late for its vehicle",
		"the vehicle of block",
	}},
}

// KindOf returns the kind of a warning from any of railtime's packages, such as one of [Generated.Warnings].
func KindOf(warning string) WarningKind {
	for _, own := range warningPhrases {
		if slices.ContainsFunc(own.phrases, func(phrase string) bool { return strings.Contains(warning, phrase) }) {
			return own.kind
		}
	}
	return WarningOther
}
