package dispatching

import (
	"github.com/railtime/railtime/internal/trains"
	"github.com/railtime/railtime/plan"
)

// A Change is one line of a dispatcher's report. Package timetable documents its parts, and says it in words.
type Change struct {
	Kind            ChangeKind
	Train, Other    TrainName
	Time            plan.Time
	Place           string
	Visit           int
	Seconds         int
	Was, Is         string
	Cause           Cause
	At              string
	Status          Status
	IsOnDoubleTrack bool
}

// A TrainName tells a train from any other, on any day.
type TrainName struct {
	Number    string
	Day       plan.Day
	DayOffset int
}

func nameOf(train *trains.Train) TrainName {
	return TrainName{train.Number, train.Day, train.DayOffset}
}

// A ChangeKind says what a [Change] is about.
type ChangeKind string

// The kinds of change.
const (
	ChangeDelay      ChangeKind = "delay"
	ChangeWait       ChangeKind = "wait"
	ChangeSlow       ChangeKind = "slow"
	ChangeMeet       ChangeKind = "meet"
	ChangeOvertake   ChangeKind = "overtake"
	ChangeTrack      ChangeKind = "track"
	ChangeCancel     ChangeKind = "cancel"
	ChangeLate       ChangeKind = "late"
	ChangeWrongLine  ChangeKind = "wrong-line"
	ChangeSwap       ChangeKind = "swap"
	ChangeTurn       ChangeKind = "turn"
	ChangeStart      ChangeKind = "start"
	ChangeConnection ChangeKind = "connection"
)

// A Cause is what made a train late.
type Cause string

// The causes.
const (
	CauseDelay      Cause = "delay"
	CauseClosure    Cause = "closure"
	CauseSlow       Cause = "slow"
	CauseVehicle    Cause = "vehicle"
	CauseTrain      Cause = "train"
	CauseConnection Cause = "connection"
	CauseEarlier    Cause = "earlier"
)
