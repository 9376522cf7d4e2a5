package words_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/language"

	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/testkit"
	"github.com/railtime/railtime/internal/text/words"
)

var thai = words.In(language.Thai)

// messages finds what the source asks to have translated.
func messages(t *testing.T) (keys []string) {
	t.Helper()
	asks := regexp.MustCompile(`\.[TF]\(\s*"([^"]+)"[,)]|[^.\w]t\('([^']+)'|\{\{t "([^"]+)"\}\}`)
	require.NoError(t, filepath.WalkDir(testkit.Path(), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !slices.Contains([]string{".go", ".js", ".html"}, filepath.Ext(path)) || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := os.ReadFile(path)
		for _, ask := range asks.FindAllStringSubmatch(string(source), -1) {
			keys = append(keys, strings.Join(ask[1:], ""))
		}
		return err
	}))
	for _, described := range planbook.Tables() {
		keys = append(keys, described.Help)
		for _, c := range slices.Concat(described.Columns, planbook.Settings(), []planbook.Column{described.Rest}) {
			keys = append(keys, c.Help)
		}
	}
	keys = append(keys, sentences(t)...)
	slices.Sort(keys)
	return slices.Compact(keys)[1:]
}

func TestEveryMessageHasItsThaiWithTheSameBlanks(t *testing.T) {
	keys, verb, place := messages(t), regexp.MustCompile(`%[-+.\d]*[a-z]`), regexp.MustCompile(`\[\d\]`)
	require.Greater(t, len(keys), 300)
	var missing []string
	for _, key := range keys {
		verbs := func(text string) []string {
			return slices.Sorted(slices.Values(verb.FindAllString(place.ReplaceAllString(text, ""), -1)))
		}
		if assert.Equal(t, verbs(key), verbs(thai.T(key)), key); thai.T(key) == key {
			missing = append(missing, key)
		}
	}
	assert.Empty(t, strings.Join(missing, "\n"))
}

func TestEveryThaiNameIsReadBack(t *testing.T) {
	for _, described := range planbook.Tables() {
		for _, c := range append(described.Columns, planbook.Column{Name: described.Name}) {
			assert.NotEqual(t, c.Name, thai.Name(c.Name))
			assert.Equal(t, c.Name, table.NameKey(" "+thai.Name(c.Name)))
		}
	}
}

func TestAFinishedMessageIsSaidAgainInThai(t *testing.T) {
	for english, want := range map[string]string{
		`there is no station "out of town"; did you mean "Town"?`: `ไม่มีสถานี "out of town" ` +
			`หมายถึง "Town" หรือไม่`,
		"train 7: at B, it ends where it starts; cancel this call too": "ขบวน 7: ที่ B " +
			"ขบวนสิ้นสุดตรงที่เริ่ม ให้งดสถานีนี้ด้วย",
		"A names B as its neighbour, but B does not name A; correct one of the two": "A ระบุว่าต่อกับ B " +
			"แต่ B ไม่ได้ระบุ A " +
			"ให้แก้แถวใดแถวหนึ่ง",
		"freight":           "freight",
		"Hua Lamphong Road": "Hua Lamphong Road",
	} {
		assert.Equal(t, want, thai.Again(english))
		assert.Equal(t, english, words.Printer{}.Again(english))
	}
}

func TestAThaiNameOfAnEarlierReleaseIsStillRead(t *testing.T) {
	assert.Equal(t, "booked", table.NameKey("ขบวนกำหนดเวลา"))
}

func TestDatesAreOfTheBuddhistEraInThai(t *testing.T) {
	date := time.Date(2027, time.January, 2, 0, 0, 0, 0, time.UTC)
	assert.Equal(t, "2 January 2027", words.Printer{}.Date(date))
	assert.Equal(t, "2 มกราคม พ.ศ. 2570", thai.Date(date))
}
