package plan

import (
	"cmp"
	"fmt"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
)

// A saved plan names the oldest format that holds it, so that older releases open what they can.
const (
	firstFormat  = 1
	secondFormat = 2
	newestFormat = 3

	firstFormatStations, firstFormatPatterns = 1000, 500
)

// Settings are the rules that hold along the whole line. A field that is zero means zero, and not its default.
// So start from [DefaultSettings], or end a literal with [Settings.WithDefaults].
// Validation refuses one that does neither.
type Settings struct {
	DwellS       int     // least time at a stop
	MinHeadwayS  int     // between following trains, into and out of a section
	ClearanceS   int     // from one train leaving a one-train section to the next entering it
	PlatformGapS int     // from one train leaving a station track to the next arriving on it
	ArrivalGapS  int     // between opposing arrivals at a station on single track
	MaxExtraS    int     // most that a train may lose against an empty line
	AllowancePct float64 // added to running times, for recovery
	TurnaroundS  int     // from a vehicle's arrival to its next departure
	Spacing      Spacing
	Gaps         Gaps
	Repeats      Repeats // empty is daily
	JunctionGapS int     // between trains that use one end of a station by different sections
	ReversalS    *int    // least stop where a train reverses; nil is 300
	RoundingS    int     // generated trains arrive and leave at multiples of it; 0 means 1
	MaxCrawlS    *int    // most that a leg may take beyond its running time; nil is no limit
	RecoveryPct  *int    // of its planned slack that a late train wins back; nil is 100
	EmptyRuns    bool    // vehicles may run empty, to and from depots and between termini
	ModelRailway bool    // the elements have a model's lengths, which have nothing to do with the kilometres

	Signalling   Signalling // for sections that name none
	BlockLengthM float64    // longest block, where signals are not placed by hand
	OverlapM     float64    // kept clear beyond a stop signal; the margin in moving block
	SightingS    int        // for the driver to see an aspect and react
	SettingS     int        // to set a route
	ReleaseS     int        // to release one

	// Name is printed at the head of the documents.
	Name string

	// A GTFS feed needs these. Dates are written as 2026-06-10.
	AgencyName, AgencyURL, Timezone, StartDate, EndDate string
}

// Spacing is how the trains of one pattern are spread over a window.
type Spacing string

// The spacings.
const (
	Even  Spacing = "even"  // one train in each equal slot of the window
	Dense Spacing = "dense" // anywhere in the window, so that more fit
)

// Gaps says where the clearance, platform and arrival gaps come from.
type Gaps string

// The sources of gaps.
const (
	PlanGaps   Gaps = "plan"   // the settings alone
	LayoutGaps Gaps = "layout" // the settings, raised to what each station's signals and points need
)

// Repeats says whether the timetable runs again when it is over.
type Repeats string

// The ways of repeating.
const (
	Daily Repeats = "daily" // so a train at 24:05 meets the one at 00:05; a week runs on from Sunday to Monday
	Once  Repeats = "no"    // the day, or the week, stands alone
)

// DefaultSettings returns the settings of a plan that gives none.
func DefaultSettings() Settings {
	return Settings{
		DwellS: 60, MinHeadwayS: 180, ClearanceS: 30, PlatformGapS: 60, MaxExtraS: 600, TurnaroundS: 300,
		Spacing: Even, Gaps: PlanGaps,
		Signalling: FixedHeadway, BlockLengthM: 1500, OverlapM: 200, SightingS: 10, SettingS: 10, ReleaseS: 5,
	}
}

// WithDefaults returns the settings with the default in each field that is zero.
// For a field that really should be zero, set it afterwards.
func (s Settings) WithDefaults() Settings {
	own := reflect.ValueOf(&s).Elem()
	defaults := reflect.ValueOf(DefaultSettings())
	for i := range own.NumField() {
		if own.Field(i).IsZero() {
			own.Field(i).Set(defaults.Field(i))
		}
	}
	return s
}

func (s Settings) orDefault() Settings { return cmp.Or(s, DefaultSettings()) }

// Set changes one setting by its key in the settings table, such as "min_headway_s".
func (s *Settings) Set(key, value string) error {
	changed := s.orDefault()
	field, err := changed.field(key)
	if err != nil {
		return err
	}
	if err := field.set(value); err != nil {
		return fmt.Errorf("%s: %w", field.key, err)
	}
	*s = changed
	return nil
}

// All yields each setting's key and value, as the settings table holds them.
func (s Settings) All(yield func(key, value string) bool) {
	s = s.orDefault()
	for _, field := range s.fields() {
		if value := field.get(); value != "" && !yield(field.key, value) {
			return
		}
	}
}

// A setting reads, checks and writes one field of Settings.
type setting struct {
	key string
	get func() string
	set func(string) error
}

var signallings = []Signalling{FixedHeadway, TwoAspect, ThreeAspect, FourAspect, MovingBlock}

func (s *Settings) fields() []setting {
	return append([]setting{
		{"format_version", func() string { return strconv.Itoa(s.format()) }, checkVersion},
		secondsSetting("dwell_s", &s.DwellS, 0),
		secondsSetting("min_headway_s", &s.MinHeadwayS, 0),
		secondsSetting("clearance_s", &s.ClearanceS, 0),
		secondsSetting("platform_gap_s", &s.PlatformGapS, 1),
		secondsSetting("arrival_gap_s", &s.ArrivalGapS, 0),
		secondsSetting("max_extra_s", &s.MaxExtraS, 0),
		numberSetting("allowance_pct", &s.AllowancePct, 0, 100),
		secondsSetting("turnaround_s", &s.TurnaroundS, 0),
		choiceSetting("spacing", &s.Spacing, Even, Dense),
		choiceSetting("gaps", &s.Gaps, PlanGaps, LayoutGaps),
		choiceSetting("signalling", &s.Signalling, signallings...),
		numberSetting("block_length_m", &s.BlockLengthM, minBlockM, maxBlockM),
		numberSetting("overlap_m", &s.OverlapM, 0, 5000),
		secondsSetting("sighting_s", &s.SightingS, 0),
		secondsSetting("setting_s", &s.SettingS, 0),
		secondsSetting("release_s", &s.ReleaseS, 0),
		textSetting("agency_name", &s.AgencyName, func(text string) (string, error) { return text, nil }),
		textSetting("agency_url", &s.AgencyURL, parseURL),
		textSetting("timezone", &s.Timezone, parseZone),
		textSetting("start_date", &s.StartDate, parseDate),
		textSetting("end_date", &s.EndDate, parseDate),
	}, s.laterFields()...)
}

// laterFields are those that the first format lacks. Each is saved only where it is set.
func (s *Settings) laterFields() []setting {
	return []setting{
		unlessDefault(choiceSetting("repeats", &s.Repeats, Daily, Once), string(Daily)),
		unlessDefault(secondsSetting("junction_gap_s", &s.JunctionGapS, 0), "0"),
		optionalSetting("reversal_s", &s.ReversalS),
		roundingSetting(&s.RoundingS),
		optionalSetting("max_crawl_s", &s.MaxCrawlS),
		percentSetting("recovery_pct", &s.RecoveryPct),
		switchSetting("empty_runs", &s.EmptyRuns),
		switchSetting("model_railway", &s.ModelRailway),
		textSetting("name", &s.Name, func(text string) (string, error) { return text, nil }),
	}
}

// switchSetting is one that is yes or no. It is saved only where it is yes.
func switchSetting(key string, value *bool) setting {
	get := func() string {
		if *value {
			return "yes"
		}
		return ""
	}
	return setting{key, get, func(text string) (err error) {
		*value, err = table.ParseFlag(text)
		return err
	}}
}

func roundingSetting(value *int) setting {
	field := unlessDefault(unlessDefault(secondsSetting("rounding_s", value, 1), "0"), "1")
	set := field.set
	field.set = func(text string) error {
		if err := set(text); err != nil || 3600%*value == 0 {
			return err
		}
		return fmt.Errorf("%d s does not divide an hour; give one that does, such as 30 or 60", *value)
	}
	return field
}

func optionalSetting(key string, value **int) setting {
	get := func() string {
		if *value == nil {
			return ""
		}
		return strconv.Itoa(**value)
	}
	return setting{key, get, func(text string) error {
		*value = new(0) // never the old number, which a copy of the settings may share
		return secondsSetting(key, *value, 0).set(text)
	}}
}

// percentSetting is saved only where it is under 100.
func percentSetting(key string, value **int) setting {
	field := unlessDefault(optionalSetting(key, value), "100")
	field.set = func(text string) error {
		percent, err := table.ParseInt(strings.TrimSuffix(strings.TrimSpace(text), "%"))
		if err != nil || percent < 0 || percent > 100 {
			return fmt.Errorf("%q is no percentage; give a whole number from 0 to 100", text)
		}
		*value = &percent
		return nil
	}
	return field
}

func unlessDefault(field setting, usual string) setting {
	get := field.get
	field.get = func() string {
		if get() == usual {
			return ""
		}
		return get()
	}
	return field
}

func (s *Settings) format() int {
	if s.EmptyRuns || s.ModelRailway || s.Name != "" || (s.RecoveryPct != nil && *s.RecoveryPct != 100) {
		return newestFormat
	}
	if slices.ContainsFunc(s.laterFields(), func(field setting) bool { return field.get() != "" }) {
		return secondFormat
	}
	return firstFormat
}

func (s *Settings) field(key string) (setting, error) {
	fields := s.fields()
	for _, field := range fields {
		if field.key == table.NameKey(key) {
			return field, nil
		}
	}
	keys := ids(fields, func(f setting) string { return f.key })
	return setting{}, fmt.Errorf("the setting %q is not known; %s", key, suggest.Remedy(key, keys))
}

func secondsSetting(key string, value *int, least int) setting {
	return setting{key, func() string { return strconv.Itoa(*value) }, func(text string) (err error) {
		if *value, err = table.ParseInt(text); err != nil {
			return err
		}
		return inRange(*value, least, maxSeconds)
	}}
}

func numberSetting(key string, value *float64, least, most float64) setting {
	return setting{key, func() string { return formatFloat(*value) }, func(text string) (err error) {
		if strings.HasSuffix(key, "_pct") {
			text = strings.TrimSuffix(text, "%")
		}
		if *value, err = table.ParseFloat(text); err != nil {
			return err
		}
		return inRange(*value, least, most)
	}}
}

func choiceSetting[T ~string](key string, value *T, choices ...T) setting {
	return setting{key, func() string { return string(*value) }, func(text string) (err error) {
		*value, err = table.ParseChoice(text, choices...)
		return err
	}}
}

func textSetting(key string, value *string, parse func(string) (string, error)) setting {
	return setting{key, func() string { return *value }, func(text string) (err error) {
		*value, err = parse(text)
		return err
	}}
}

func checkVersion(text string) error {
	version, err := table.ParseInt(text)
	if err == nil && (version < firstFormat || version > newestFormat) {
		return fmt.Errorf("this railtime reads formats up to %d, not %d; use a newer railtime", newestFormat, version)
	}
	return err
}

func parseURL(text string) (string, error) {
	if link, err := url.Parse(text); err != nil || link.Host == "" || link.Scheme != "http" && link.Scheme != "https" {
		return "", fmt.Errorf("%q is not a web address; write one that starts with https://", text)
	}
	return text, nil
}

// parseZone checks the shape only, since the zone database differs from machine to machine.
func parseZone(text string) (string, error) {
	if text != "UTC" && (!strings.Contains(text, "/") || strings.Contains(text, " ")) {
		return "", fmt.Errorf("%q is not a time zone; write one such as Asia/Bangkok", text)
	}
	return text, nil
}

func parseDate(text string) (string, error) {
	date, err := table.ParseDate(text)
	return date.Format(time.DateOnly), err
}

func formatFloat(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
