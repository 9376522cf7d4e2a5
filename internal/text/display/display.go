// Package display prepares text for people to see: how much room it takes, and what a terminal may be given.
package display

import (
	"fmt"
	"strings"
	"unicode"
)

// Letters counts the letters that take room. Thai marks sit above or below, and take none.
func Letters(text string) (count int) {
	for _, r := range text {
		if !unicode.Is(unicode.Mn, r) {
			count++
		}
	}
	return count
}

// Printable spells out the characters that would steer a terminal, as JSON does. Lines and tabs stay.
func Printable(text string) string {
	var plain strings.Builder
	for _, r := range text {
		if (unicode.IsControl(r) && r != '\n' && r != '\t') || unicode.Is(unicode.Bidi_Control, r) {
			fmt.Fprintf(&plain, `\u%04x`, r)
		} else {
			plain.WriteRune(r)
		}
	}
	return plain.String()
}
