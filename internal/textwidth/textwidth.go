// Package textwidth measures text for tables, sheets and pictures.
package textwidth

import "unicode"

// Letters counts the letters that take room. Thai marks sit above or below, and take none.
func Letters(text string) (count int) {
	for _, r := range text {
		if !unicode.Is(unicode.Mn, r) {
			count++
		}
	}
	return count
}
