package table

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var errEncoding = errors.New(
	`the text is not UTF-8, UTF-16, Windows-874 or Windows-1252 for certain; save it as "CSV UTF-8"`)

// Decode turns a file's bytes into text, by its byte-order mark or else by what it holds.
func Decode(data []byte) (string, error) {
	code := wideEncoding(data)
	if code == nil && !utf8.Valid(data) {
		code = codePage(data)
		if code == nil {
			return "", errEncoding
		}
	}
	if code != nil {
		var err error
		if data, err = code.NewDecoder().Bytes(data); err != nil || bytes.ContainsRune(data, utf8.RuneError) {
			return "", errEncoding
		}
	}
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x00\x1a")
	if strings.ContainsRune(text, 0) {
		return "", errors.New("this is not a text file; save the table as CSV or xlsx")
	}
	return text, nil
}

func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	var zeros [2]int // at even and odd offsets: ASCII in UTF-16 has one in every character
	head := data[:min(len(data), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), zeros[1] > len(head)/8 && zeros[0] < zeros[1]/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), zeros[0] > len(head)/8 && zeros[1] < zeros[0]/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// codePage tells Thai from Western text. Thai words are whole runs of high bytes that follow
// Thai spelling; Western accents stand alone among ASCII letters. It returns nil for neither.
func codePage(data []byte) encoding.Encoding {
	if mostlyUTF8(data) {
		return nil
	}
	thai := 0
	western := 0
	foreign := 0
	for start := 0; start < len(data); start++ {
		end := start
		for end < len(data) && data[end] > 0xa0 {
			end++
		}
		word := data[start:end]
		inLatinWord := (start > 0 && isLetter(data[start-1])) || (end < len(data) && isLetter(data[end]))
		switch {
		case len(word) == 0:
			// Thai digits, or ñ and ö.
		case inLatinWord && !slices.ContainsFunc(word, func(b byte) bool { return b < 0xf0 }):
		case len(word) <= 2 && inLatinWord:
			western++
		case !spelledAsThai(word) && len(word) > 2:
			foreign++
		case !spelledAsThai(word):
			western++
		case len(word) > 1 || word[0] >= 0xf0 || word[0] == 0xb9: // a word, a digit, or the น. of a time
			thai++
		}
		start = end
	}
	switch {
	case thai > 2*(western+4*foreign):
		return charmap.Windows874
	case foreign == 0 && western >= 2*thai:
		return charmap.Windows1252
	}
	return nil
}

// mostlyUTF8 spots UTF-8 with a few damaged bytes, which a code page would turn to nonsense.
// A short Thai word can look so by chance, but then as letters of several other scripts.
func mostlyUTF8(data []byte) bool {
	good := 0
	bad := 0
	likely := false
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if size > 1 {
			// Windows-874 has no letters below 0xa1, and the UTF-8 of most scripts soon uses such a byte.
			good += size
			likely = likely || (r >= 'ก' && r <= '๛') ||
				slices.ContainsFunc(rest[:size], func(b byte) bool { return b <= 0xa0 })
		} else if r == utf8.RuneError {
			bad++
		}
		rest = rest[size:]
	}
	words := bytes.FieldsFunc(data, func(r rune) bool { return r < utf8.RuneSelf })
	return good > 2*bad &&
		(likely || slices.ContainsFunc(words, func(word []byte) bool { return len(word) < 3 || !spelledAsThai(word) }))
}

func isLetter(b byte) bool { return b|0x20 >= 'a' && b|0x20 <= 'z' }

// spelledAsThai checks that in Windows-874 each vowel and mark has a letter before it, and that no
// obsolete letter appears. Other Asian code pages soon break both.
func spelledAsThai(word []byte) bool {
	consonant := func(b byte) bool { return b >= 0xa1 && b <= 0xce }
	mark := func(b byte) bool { return b == 0xd1 || (b >= 0xd4 && b <= 0xda) || (b >= 0xe7 && b <= 0xee) }
	for i, b := range word {
		unused := (b >= 0xda && b <= 0xde) || b >= 0xfa || b == 0xa3 || b == 0xa5 || b == 0xc6 || b == 0xef ||
			(b == 0xdf && len(word) > 1)
		if unused || (i == 0 && b >= 0xd0 && b <= 0xd3) ||
			(mark(b) && (i == 0 || (!consonant(word[i-1]) && !mark(word[i-1])))) {
			return false
		}
	}
	return true
}
