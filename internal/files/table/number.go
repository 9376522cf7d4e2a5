package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	plainNumber   = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	commaNumber   = regexp.MustCompile(`^[+-]?\d*,\d+([eE][+-]?\d+)?$`)
	groupedComma  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	groupedPoint  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	groupedSpaces = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([ ']\d{3})+([.,]\d+)?$`)
)

// decimalMarks records how a table writes its fractions, which settles what 1,200 means.
type decimalMarks struct {
	point, comma bool
	// semicolons separate the cells, as they do where the comma is the decimal mark.
	semicolons bool
}

func (m *decimalMarks) observe(cell string, typed bool) {
	if typed {
		return // a workbook's numbers say nothing of how its text cells were typed
	}
	switch {
	case !m.point && strings.Contains(cell, "."):
		cell = Plain(cell)
		m.point = plainNumber.MatchString(cell) && !groupedPoint.MatchString(cell)
	case !m.comma && strings.Contains(cell, ","):
		cell = Plain(cell)
		m.comma = commaNumber.MatchString(cell) && !groupedComma.MatchString(cell)
	}
}

// readings returns the numbers that text may mean: two where one mark may group or divide.
func (m decimalMarks) readings(text string) []float64 {
	text = Plain(text)
	if groupedSpaces.MatchString(text) {
		text = strings.NewReplacer(" ", "", "'", "").Replace(text)
	}
	var spellings []string
	if plainNumber.MatchString(text) {
		spellings = append(spellings, text)
	}
	if !strings.ContainsAny(text, ",.") {
		return parseAll(spellings)
	}
	commaDivides := m.comma && !m.point
	pointDivides := m.point && !m.comma
	if commaNumber.MatchString(text) && (!pointDivides || !groupedComma.MatchString(text)) {
		spellings = append(spellings, strings.Replace(text, ",", ".", 1))
	}
	if groupedComma.MatchString(text) && (len(spellings) == 0 || !commaDivides) {
		spellings = append(spellings, strings.ReplaceAll(text, ",", ""))
	}
	if groupedPoint.MatchString(text) && (len(spellings) == 0 || m.comma || (m.semicolons && !m.point)) {
		spellings = append(spellings, strings.NewReplacer(".", "", ",", ".").Replace(text))
	}
	return parseAll(spellings)
}

func parseAll(spellings []string) []float64 {
	var values []float64
	for _, spelling := range spellings {
		if value, err := strconv.ParseFloat(spelling, 64); err == nil {
			values = append(values, value)
		}
	}
	return values
}

func only(text string, values []float64, kind string) (float64, error) {
	switch len(values) {
	case 0:
		return 0, fmt.Errorf("%q is not %s, without a unit", text, kind)
	case 1:
		return values[0], nil
	}
	return 0, fmt.Errorf("%q may mean %v or %v; write it without a thousands mark, or with more or fewer decimals",
		text, values[0], values[1])
}

func (m decimalMarks) parseFloat(text string) (float64, error) {
	return only(text, m.readings(text), "a number; write one such as 4.6")
}

func (m decimalMarks) parseInt(text string) (int, error) {
	if n, err := strconv.ParseInt(text, 10, 32); err == nil {
		return int(n), nil
	}
	var whole []float64
	for _, value := range m.readings(text) {
		if math.Abs(value) > math.MaxInt32 {
			return 0, fmt.Errorf("%q is too large; check it for a slip", text)
		}
		if math.Abs(value-math.Round(value)) < 1e-9 { // a formula's result may carry float noise
			whole = append(whole, math.Round(value))
		}
	}
	value, err := only(text, whole, "a whole number; write one such as 3")
	return int(value), err
}

// ParseFloat reads a number that stands alone, with no table around it.
func ParseFloat(text string) (float64, error) { return decimalMarks{}.parseFloat(text) }

// ParseInt reads a whole number that stands alone.
func ParseInt(text string) (int, error) { return decimalMarks{}.parseInt(text) }
