package words

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Errors and warnings are made in English, since programs and JSON rely on their text. For a Thai reader the finished
// message is traced back to its entry in the catalogue, and the Thai is filled in with the same values.

// A Format is an English format, made ready to recognise the messages that come from it.
type Format struct {
	text string
	// literals lie between the verbs. The longest is looked for first, which rules most formats out at once.
	literals []string
	longest  string
	pattern  func() *regexp.Regexp
	// places holds the number of the argument of each verb, from 0.
	places []int
}

var verb = regexp.MustCompile(`%%|%[-+#0 ]?\d*(?:\.\d+)?(?:\[(\d)\])?([a-z])`)

// eachVerb calls visit for each verb of a format, and puts what it returns in the verb's place.
func eachVerb(format string, visit func(argument int, letter string) string) string {
	next := 0
	return verb.ReplaceAllStringFunc(format, func(found string) string {
		if found == "%%" {
			return "%"
		}
		parts := verb.FindStringSubmatch(found)
		if explicit, err := strconv.Atoi(parts[1]); err == nil {
			next = explicit - 1
		}
		next++
		return visit(next-1, parts[2])
	})
}

// NewFormat takes a format of package fmt.
func NewFormat(text string) *Format {
	const gap = "\x00"
	f := &Format{text: text}
	var groups []string
	f.literals = strings.Split(eachVerb(text, func(argument int, letter string) string {
		f.places = append(f.places, argument)
		groups = append(groups, cmp.Or(map[string]string{
			"d": `( *-?\d+)`, "f": `( *-?[\d.]+)`, "q": `("(?:[^"\\]|\\.)*")`,
		}[letter], `(.*?)`))
		return gap
	}), gap)
	f.longest = slices.MaxFunc(f.literals, func(a, b string) int { return len(a) - len(b) })
	f.pattern = sync.OnceValue(func() *regexp.Regexp {
		source := `(?s)^`
		for i, group := range groups {
			source += regexp.QuoteMeta(f.literals[i]) + group
		}
		return regexp.MustCompile(source + regexp.QuoteMeta(f.literals[len(groups)]) + `$`)
	})
	return f
}

// Values returns the text of each argument that gave a message, or nil if the message is not of this format.
func (f *Format) Values(message string) []string {
	if !strings.Contains(message, f.longest) {
		return nil
	}
	found := f.pattern().FindStringSubmatch(message)
	if found == nil {
		return nil
	}
	values := make([]string, len(f.places))
	for i, place := range f.places {
		values[min(place, len(values)-1)] = found[i+1]
	}
	return values
}

// fixedLength ranks formats: the more of a message is a format's own words, the likelier it came from that one.
func (f *Format) fixedLength() int { return len(strings.Join(f.literals, "")) }

var formats = sync.OnceValue(func() (list []*Format) {
	hasWord := regexp.MustCompile(`[a-z]{2}`)
	for key := range loaded().thai {
		if f := NewFormat(key); len(f.places) > 0 && hasWord.MatchString(f.longest) {
			list = append(list, f)
		}
	}
	slices.SortFunc(list, func(a, b *Format) int {
		return cmp.Or(b.fixedLength()-a.fixedLength(), strings.Compare(a.text, b.text))
	})
	return list
})

// Again says a finished English message in the printer's language. What it does not recognise stays as it is.
// So does any single word, which may be the name of a user's station or train.
func (p Printer) Again(message string) string {
	if !p.thai {
		return message
	}
	return retelling{}.of(message)
}

// A retelling remembers the Thai for each part of one message, since many ways of parting it share their parts.
type retelling map[string]string

func (r retelling) of(message string) string {
	const longest = 4000
	if said, isKnown := r[message]; isKnown {
		return said
	}
	if !strings.Contains(strings.TrimSpace(message), " ") || englishIn(message) == 0 {
		return message
	}
	r[message] = cmp.Or(loaded().thai[message], message)
	if r[message] == message && len(message) < longest {
		r[message] = slices.MinFunc(r.readings(message), func(a, b string) int { return englishIn(a) - englishIn(b) })
	}
	return r[message]
}

// readings lists the ways in which a message could have been made. The one that leaves least English is the right one.
func (r retelling) readings(message string) []string {
	// So much of a format's own text is no chance likeness.
	const sureLetters = 30
	readings := []string{message}
	for _, f := range formats() {
		values := f.Values(message)
		if values == nil {
			continue
		}
		readings = append(readings, r.filledIn(f, values))
		if f.fixedLength() >= sureLetters && !strings.Contains(values[0], ": ") && !strings.Contains(message, "\n") {
			return readings
		}
	}
	for _, separator := range []string{"\n", ": ", "; "} {
		if head, rest, hasParts := strings.Cut(message, separator); hasParts {
			readings = append(readings, r.of(head)+separator+r.of(rest))
		}
	}
	return readings
}

func (r retelling) filledIn(f *Format, values []string) string {
	return eachVerb(loaded().thai[f.text], func(argument int, letter string) string {
		value := values[argument]
		switch {
		case letter == "q":
			return value
		case slices.Contains([]string{"out", "in", "leaves", "reaches"}, value):
			return loaded().thai[value]
		}
		return r.of(value)
	})
}

func englishIn(text string) (letters int) {
	for _, letter := range text {
		if letter >= 'a' && letter <= 'z' {
			letters++
		}
	}
	return letters
}
