// Package sml spells values in Standard ML, so that any text stays text.
package sml

import (
	"fmt"
	"hash/fnv"
	"regexp"
	"strconv"
	"strings"
)

// Int writes a number, with ML's own minus sign.
func Int(n int) string { return strings.Replace(strconv.Itoa(n), "-", "~", 1) }

// String writes text as a string literal in ASCII. It also escapes the asterisk, so that the
// literal can stand in a comment without opening or closing one.
func String(text string) string {
	var literal strings.Builder
	literal.WriteByte('"')
	for i, b := range []byte(text) {
		touchesBracket := i > 0 && text[i-1] == '(' || i+1 < len(text) && text[i+1] == ')'
		switch {
		case b == '"' || b == '\\':
			literal.WriteString(`\` + string(b))
		case b < ' ' || b > '~' || b == '*' && touchesBracket:
			fmt.Fprintf(&literal, `\%03d`, b)
		default:
			literal.WriteByte(b)
		}
	}
	return literal.String() + `"`
}

// List writes items as a list, on one line if it is short and else a few to a line.
func List(items []string) string {
	const width = 96
	var lines []string
	for _, item := range items {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(item) < width {
			lines[last] += ", " + item
		} else {
			lines = append(lines, item)
		}
	}
	return "[" + strings.Join(lines, ",\n   ") + "]"
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_]+$`)

// Words gives each id a distinct word that can follow a prefix in an identifier. An id that is
// no such word gets a stand-in made from its own text, which other ids therefore do not change.
func Words(ids []string) []string {
	taken := map[string]bool{}
	for _, id := range ids {
		taken[id] = true
	}
	words := make([]string, len(ids))
	for i, id := range ids {
		if words[i] = id; plainWord.MatchString(id) {
			continue
		}
		hash := fnv.New32a()
		hash.Write([]byte(id))
		for words[i] = fmt.Sprintf("_%08x", hash.Sum32()); taken[words[i]]; {
			words[i] += "_"
		}
		taken[words[i]] = true
	}
	return words
}
