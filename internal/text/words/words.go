// Package words is the one catalogue of messages. A message's key is its English text, and th.tsv holds the Thai.
package words

import (
	"cmp"
	_ "embed"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"golang.org/x/text/message/catalog"
)

//go:embed th.tsv
var thaiFile string

// namePrefix marks the entries that translate the name of a table, a column or a setting.
const namePrefix = "name:"

// choicePrefix marks those that translate a word which a cell may hold.
const choicePrefix = "choice:"

type catalogue struct {
	thai map[string]string
	// These are by their Thai.
	names, english map[string]string
}

var loaded = sync.OnceValue(func() *catalogue {
	c := &catalogue{thai: map[string]string{}, names: map[string]string{}, english: map[string]string{}}
	unspaced := strings.NewReplacer(" ", "", "(", "", ")", "", "-", "")
	for line := range strings.Lines(thaiFile) {
		key, thai, _ := strings.Cut(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), `\n`, "\n"), "\t")
		if name, is := strings.CutPrefix(key, namePrefix); is {
			c.names[unspaced.Replace(thai)] = name
		} else if c.english[thai] == "" {
			c.english[thai] = key
		}
		c.thai[key] = thai
	}
	return c
})

// thaiPrinter is made apart, since every plan needs the names and few runs print Thai.
var thaiPrinter = sync.OnceValue(func() *message.Printer {
	builder := catalog.NewBuilder()
	for key, thai := range loaded().thai {
		_ = builder.SetString(language.Thai, key, thai) // plain text always compiles
	}
	return message.NewPrinter(language.Thai, message.Catalog(builder))
})

// A Printer speaks one language. The zero value speaks English.
type Printer struct{ thai bool }

// In returns the printer for a language, or the English one if it has none.
func In(tag language.Tag) Printer {
	base, _, _ := tag.Raw()
	return Printer{base.String() == "th"}
}

// Parse reads the name of a language that has a printer.
func Parse(text string) (language.Tag, error) {
	switch name, _, _ := strings.Cut(strings.ToLower(text), "-"); name {
	case "en", "english":
		return language.English, nil
	case "th", "thai", "ไทย":
		return language.Thai, nil
	}
	return language.Und, fmt.Errorf("there is no language %q; give en or th", text)
}

// Tag is the printer's language.
func (p Printer) Tag() language.Tag {
	if p.thai {
		return language.Thai
	}
	return language.English
}

// T translates a text, or returns it as it is.
func (p Printer) T(text string) string {
	if p.thai && loaded().thai[text] != "" {
		return loaded().thai[text]
	}
	return text
}

// F translates a format, and fills it in.
func (p Printer) F(format string, args ...any) string {
	if p.thai {
		return thaiPrinter().Sprintf(format, args...)
	}
	return fmt.Sprintf(format, args...)
}

// Name translates that of a table, a column or a setting.
func (p Printer) Name(name string) string {
	return strings.TrimPrefix(p.T(namePrefix+name), namePrefix)
}

// NameOf is the inverse of [Printer.Name], for a Thai name without its spaces and brackets.
func NameOf(text string) (name string, known bool) {
	name, known = loaded().names[text]
	return name, known
}

// Is reports whether a text is a message in any language.
func Is(text, key string) bool { return text == key || (text != "" && text == loaded().thai[key]) }

// English returns the English of a Thai message, and any other text as it is. Where several messages share
// their Thai, it is the first in the catalogue.
func English(text string) string { return cmp.Or(loaded().english[text], text) }

// Within returns the translations of the messages that a script quotes.
func (p Printer) Within(script string) map[string]string {
	found := map[string]string{}
	for quoted := range strings.SplitSeq(script, "'") {
		if translated := p.T(quoted); translated != quoted {
			found[quoted] = translated
		}
	}
	return found
}

// OnDay puts the day before a train's number or a time, in a timetable of a week.
func (p Printer) OnDay(day fmt.Stringer, text string) string {
	return strings.TrimSpace(p.T(day.String()) + " " + text)
}

// Numbered starts a sentence with a train's number. Thai needs the word for a train before it.
func (p Printer) Numbered(number string) string {
	if p.thai {
		return p.F("Train %s", number)
	}
	return number
}

// Span writes seconds as a dispatcher says them.
func (p Printer) Span(seconds int) string {
	switch {
	case seconds < 60:
		return p.F("%d s", seconds)
	case seconds%60 == 0:
		return p.F("%d min", seconds/60)
	}
	return p.F("%d min %d s", seconds/60, seconds%60)
}

// Date writes a date, in Thai with the year of the Buddhist era.
func (p Printer) Date(date time.Time) string {
	return p.F("%d %s %s", date.Day(), p.T(date.Month().String()), p.Year(date.Year()))
}

// OnVisit says which of a train's visits to a station is meant. The visit is 0 where there is only one.
func (p Printer) OnVisit(visit int, station string) string {
	if visit == 0 {
		return station
	}
	return p.F("%s (visit %d)", station, visit)
}

// Train names a train with its day of the week, or with its days from those of a daily timetable.
func (p Printer) Train(number string, day fmt.Stringer, offset int) string {
	return p.DaysOn(offset, p.OnDay(day, number))
}

// DaysOn says that a train of a daily timetable is that of so many days later, or earlier.
func (p Printer) DaysOn(days int, number string) string {
	switch {
	case days == 0:
		return number
	case days == 1:
		return p.F("%s of the next day", number)
	case days == -1:
		return p.F("%s of the day before", number)
	case days > 0:
		return p.F("%s of %d days later", number, days)
	}
	return p.F("%s of %d days before", number, -days)
}

// Choice translates one of the words that a cell may be chosen from.
func (p Printer) Choice(word string) string {
	return strings.TrimPrefix(p.T(choicePrefix+word), choicePrefix)
}

// ShortMonth names a month in a few letters.
func (p Printer) ShortMonth(month time.Month) string {
	if p.thai {
		return strings.Fields("ม.ค. ก.พ. มี.ค. เม.ย. พ.ค. มิ.ย. ก.ค. ส.ค. ก.ย. ต.ค. พ.ย. ธ.ค.")[month-time.January]
	}
	return month.String()[:3]
}

// Year writes one, in Thai of the Buddhist era.
func (p Printer) Year(year int) string {
	const buddhistEra = 543
	if p.thai {
		year += buddhistEra
	}
	return strconv.Itoa(year)
}
