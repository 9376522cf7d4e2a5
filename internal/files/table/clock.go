package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const daySeconds = 24 * 3600

var (
	clockSuffix  = regexp.MustCompile(`\s*(นาฬิกา|น\.?|hrs?\.?|h|uhr|([ap])\.? ?m\.?)$`)
	clockMarked  = regexp.MustCompile(`^(\d{1,3})[:.h](\d\d)(?:[:.](\d\d)(?:[.,]0+)?)?$`)
	clockCompact = regexp.MustCompile(`^(\d{1,2})(\d\d)$`)
	clockHour    = regexp.MustCompile(`^(\d{1,2})$`)
	// Excel saves a time past 24:00 as a date in the first days of its calendar.
	clockEpoch = regexp.MustCompile(`^(?:1900-01-0(\d)|0?1/0?(\d)/1900|0?(\d)[/.]0?1[/.]1900|1899-12-3[01])[ t]`)
)

// ParseClock reads a time of day as seconds from 00:00: 8:00, 08:00:30, 08.00 น., 0800 or 8:00 AM.
func ParseClock(text string) (int, error) {
	if len(text) == len("08:00:00") && text[2] == ':' && text[5] == ':' {
		if seconds, ok := clockSeconds([]string{text[:2], text[3:5], text[6:]}); ok {
			return seconds, nil
		}
	}
	word := Key(text)
	half := ""
	days := 0
	if epoch := clockEpoch.FindStringSubmatch(word); epoch != nil {
		days, _ = strconv.Atoi(epoch[1] + epoch[2] + epoch[3]) // no digit is day 0
		word = word[len(epoch[0]):]
	}
	suffix := clockSuffix.FindStringSubmatch(word)
	forms := []*regexp.Regexp{clockMarked, clockCompact}
	if suffix != nil {
		word = strings.TrimSuffix(word, suffix[0])
		half = suffix[2]
		forms = append(forms, clockHour)
	}
	for _, form := range forms {
		if parts := form.FindStringSubmatch(word); parts != nil {
			if seconds, ok := clockSeconds(parts[1:]); ok && (half == "" || seconds < 13*3600) {
				return days*daySeconds + onFullClock(seconds, half), nil
			}
		}
	}
	return 0, fmt.Errorf("%q is not a time of day; write one such as 08:30 or 25:10:30", text)
}

func clockSeconds(parts []string) (int, bool) {
	seconds := 0
	for i, unit := range []int{3600, 60, 1}[:len(parts)] {
		if parts[i] == "" {
			continue
		}
		n, err := strconv.ParseUint(parts[i], 10, 16)
		if err != nil || (i > 0 && n > 59) {
			return 0, false
		}
		seconds += int(n) * unit
	}
	return seconds, true
}

func onFullClock(seconds int, half string) int {
	const noon = 12 * 3600
	switch half {
	case "a":
		return seconds % noon
	case "p":
		return seconds%noon + noon
	}
	return seconds
}

// FormatClock writes seconds from 00:00 as 08:00:30.
func FormatClock(seconds int) string {
	sign := ""
	if seconds < 0 {
		sign = "-"
		seconds = -seconds
	}
	return fmt.Sprintf("%s%02d:%02d:%02d", sign, seconds/3600, seconds/60%60, seconds%60)
}
