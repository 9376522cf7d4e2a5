package timetable

import "github.com/railtime/railtime/plan"

type Change struct{ Day plan.Day }
