package timetable_test

import (
	"reflect"
	"strconv"
	"testing"

	"github.com/railtime/railtime/internal/bridge"
	"github.com/railtime/railtime/timetable"
	"github.com/stretchr/testify/assert"
)

// fill gives every field a value that no other has, so that a field which is left out or mixed up shows.
func fill(value reflect.Value, next *int) {
	*next++
	switch value.Kind() {
	case reflect.Struct:
		for i := range value.NumField() {
			fill(value.Field(i), next)
		}
	case reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 1, 1))
		fill(value.Index(0), next)
	case reflect.String:
		value.SetString(strconv.Itoa(*next))
	case reflect.Bool:
		value.SetBool(true)
	case reflect.Float64:
		value.SetFloat(float64(*next))
	default:
		value.SetInt(int64(*next))
	}
}

func filled[T timetable.Train | timetable.Delay | timetable.Closure | timetable.Slow | timetable.TrackClosure |
	timetable.Cancel | timetable.Actual | timetable.Forecast | timetable.Skip](next *int) (value T) {
	fill(reflect.ValueOf(&value).Elem(), next)
	return value
}

func TestBothConversionsCarryEveryField(t *testing.T) {
	next := new(0)
	train := filled[timetable.Train](next)
	table := &timetable.Timetable{
		Trains:      []timetable.Train{train},
		OtherDays:   []timetable.Train{filled[timetable.Train](next)},
		Neighbours:  []timetable.Train{filled[timetable.Train](next)},
		Rescheduled: true,
		Incidents: []timetable.Incident{{Now: 1, Day: 2, Disruptions: []timetable.Disruption{
			filled[timetable.Delay](next), filled[timetable.Closure](next), filled[timetable.Slow](next),
			filled[timetable.TrackClosure](next), filled[timetable.Cancel](next), filled[timetable.Actual](next),
			filled[timetable.Forecast](next), new(filled[timetable.Skip](next)),
		}}},
	}
	source := timetable.SourceOf(table)
	assert.Equal(t, source, bridge.SourceOf(table))
	assert.Equal(t, train, bridge.TrainOf(&source.Trains[0]))
}
