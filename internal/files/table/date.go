package table

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/text/words"
)

const buddhistEra = 543

// ErrNoDate is for text that does not even look like a date.
var ErrNoDate = errors.New("is not a date")

var (
	dateTrimmings = regexp.MustCompile(`^วันที่ ?|[ t]0?0:00(?::00)?(?: am)?$| 12:00(?::00)? am$`)
	dateEra       = regexp.MustCompile(` ?(พ\.? ?ศ\.?|ค\.? ?ศ\.?|\bb\.?e\.?|\bc\.?e\.?|\ba\.?d\.?)( |$|(\d))`)
	dateYearFirst = regexp.MustCompile(`^(\d{4})(?:([-/.])(\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))$`)
	dateYearLast  = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)$`)
	dateDayFirst  = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th)?[-/. ]*([\pL\pM. ]+?)[-/, ]*(\d{4}|\d\d)$`)
	dateNameFirst = regexp.MustCompile(`^([a-z.]+) (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$`)
)

// ParseDate reads a date as people type it: 2027-03-01, 1 March 2027, 1 มี.ค. 2570, 13/4/2027, or the number that a
// workbook holds for it. A year above 2400 is of the Buddhist era.
// It refuses 06/10/2026, which is June to some and October to others.
func ParseDate(text string) (time.Time, error) {
	word := dateTrimmings.ReplaceAllString(Key(text), "")
	word = strings.TrimSpace(dateEra.ReplaceAllString(word, " $3"))
	year, month, day, err := dateParts(word)
	if err != nil {
		return time.Time{}, fmt.Errorf("%q %w; write year, month and day, such as 2026-06-10", text, err)
	}
	if year > 2400 {
		year -= buddhistEra
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if date.Day() != day || int(date.Month()) != month || year < 1900 || year > 2300 {
		return time.Time{}, fmt.Errorf("%q is no day of the calendar; check its day, month and year", text)
	}
	return date, nil
}

// ParsePeriod reads one date, or two as FIRST..LAST. For one date, last is the zero time.
func ParsePeriod(text string) (first, last time.Time, err error) {
	firstText, lastText, isPeriod := strings.Cut(text, "..")
	first, err = ParseDate(firstText)
	if err == nil && isPeriod {
		last, err = ParseDate(lastText)
	}
	return first, last, err
}

func dateParts(word string) (year, month, day int, _ error) {
	whole := func(digits string) int {
		n, _ := strconv.Atoi(digits) // the patterns take only digits
		return n
	}
	if p := dateYearFirst.FindStringSubmatch(word); p != nil {
		return whole(p[1]), whole(p[3] + p[5]), whole(p[4] + p[6]), nil
	}
	if p := dateYearLast.FindStringSubmatch(word); p != nil {
		year = whole(p[3])
		first := whole(p[1])
		second := whole(p[2])
		switch {
		case year < 100:
			return 0, 0, 0, errors.New("could be read in several ways, since its year has two digits")
		case year > 2400 || first > 12 || first == second: // the Buddhist era is always written day first
			return year, second, first, nil
		case second > 12:
			return year, first, second, nil
		}
		return 0, 0, 0, errors.New("could be read in two ways, with the day first or the month first")
	}
	if p := dateDayFirst.FindStringSubmatch(word); p != nil && monthOf(p[2]) > 0 {
		return fullYear(whole(p[3])), monthOf(p[2]), whole(p[1]), nil
	}
	if p := dateNameFirst.FindStringSubmatch(word); p != nil && monthOf(p[1]) > 0 {
		return whole(p[3]), monthOf(p[1]), whole(p[2]), nil
	}
	if serial, err := strconv.Atoi(word); err == nil && isDateSerial(float64(serial)) {
		date := time.Date(1899, 12, 30+serial, 0, 0, 0, 0, time.UTC)
		return date.Year(), int(date.Month()), date.Day(), nil
	}
	return 0, 0, 0, ErrNoDate
}

// isDateSerial also takes the number that Excel makes of a Buddhist year, which it counts as a Christian one.
func isDateSerial(value float64) bool {
	return (value > 30_000 && value < 100_000) || (value > 228_000 && value < 298_000)
}

// fullYear takes two digits for whichever era puts them nearer to our time: 27 is 2027, and 70 is 2570.
func fullYear(year int) int {
	const firstBuddhist = 57
	switch {
	case year >= 100:
		return year
	case year < firstBuddhist:
		return 2000 + year
	}
	return 2500 + year
}

// monthOf reads a month's name, whole or shortened, in English or Thai. It returns 0 for anything else.
func monthOf(text string) int {
	plain := strings.NewReplacer(".", "", " ", "")
	name := plain.Replace(text)
	thai := words.In(language.Thai)
	for month := time.January; month <= time.December; month++ {
		isEnglish := len(name) >= 3 && strings.HasPrefix(strings.ToLower(month.String()), name)
		if isEnglish || name == thai.T(month.String()) || name == plain.Replace(thai.ShortMonth(month)) {
			return int(month)
		}
	}
	return 0
}
