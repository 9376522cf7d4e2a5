package table

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/railtime/railtime/internal/text/words"
)

func invisible(r rune) bool { return r == '\u200b' || r == '\ufeff' || r == '\u200e' || r == '\u200f' }

func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || invisible(r) })
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// Plain rewrites Thai and full-width digits, and every kind of dash and space, in ASCII.
func Plain(text string) string {
	if isASCII(text) {
		return strings.TrimSpace(text)
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r >= '๐' && r <= '๙':
			return '0' + r - '๐'
		case r >= '！' && r <= '～':
			return '!' + r - '！'
		case r == '−' || unicode.Is(unicode.Pd, r):
			return '-'
		case r == '’':
			return '\''
		case unicode.IsSpace(r):
			return ' '
		case invisible(r):
			return -1
		}
		return r
	}, text))
}

// Key is the form in which ids are compared: letter case, spacing and kind of digit do not count.
func Key(text string) string {
	return strings.Join(strings.Fields(strings.ToLower(Plain(norm.NFC.String(text)))), " ")
}

// ColumnKey is the form in which headers are compared, so that "Max speed (kmh)" is max_speed_kmh.
func ColumnKey(text string) string {
	between := func(r rune) bool { return strings.ContainsRune(" _-()[]:*", r) }
	return strings.Join(strings.FieldsFunc(Key(text), between), "_")
}

// NameKey is [ColumnKey] for the name of a column or a setting, which may be in Thai.
func NameKey(text string) string {
	if isASCII(text) {
		return ColumnKey(text)
	}
	if name, known := words.NameOf(strings.ReplaceAll(ColumnKey(text), "_", "")); known {
		return name
	}
	return ColumnKey(text)
}
