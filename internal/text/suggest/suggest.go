// Package suggest words the remedy for a name that is not known.
package suggest

import (
	"fmt"
	"slices"
	"strings"
)

const (
	mostListed  = 12
	longestName = 200 // runes; longer text is no typing slip, and costs too much to compare
)

// Remedy names the known word that was probably meant, or else lists the choices.
func Remedy(word string, known []string) string {
	if near, ok := Nearest(word, known); ok {
		return fmt.Sprintf("did you mean %q?", near)
	}
	known = slices.DeleteFunc(slices.Clone(known), func(name string) bool { return name == "" })
	switch {
	case len(known) == 0:
		return "none is defined"
	case len(known) > mostListed:
		return fmt.Sprintf("use one of %s and %d more", strings.Join(known[:mostListed], ", "), len(known)-mostListed)
	}
	return "use one of " + strings.Join(known, ", ")
}

// Nearest returns the known word that a slip of the hand would turn into word.
func Nearest(word string, known []string) (string, bool) {
	typed := []rune(strings.ToLower(word))
	if len(typed) == 0 || len(typed) > longestName {
		return "", false
	}
	best := ""
	least := len(typed)/4 + 2
	for _, name := range known {
		lower := strings.ToLower(name)
		edits := distance(typed, []rune(lower))
		if len(typed) >= 3 && strings.Contains(lower, string(typed)) {
			edits = min(edits, 1)
		}
		if edits < least && edits < len(typed) {
			best = name
			least = edits
		}
	}
	return best, best != ""
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b []rune) int {
	older := make([]int, len(b)+1)
	old := make([]int, len(b)+1)
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			replace := old[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
