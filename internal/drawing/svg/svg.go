// Package svg draws the few shapes that railtime's charts need, and keeps text as text.
package svg

import (
	"fmt"
	"html"
	"io"
	"strconv"
	"strings"

	"github.com/railtime/railtime/internal/text/display"
)

// A Point is a place on the picture, in pixels from its top left corner.
type Point struct{ X, Y float64 }

// A Picture is an SVG file being drawn. Styles are written by the caller, never by users.
type Picture struct {
	body strings.Builder
}

// New starts a picture on a white ground.
func New(width, height float64, title string) *Picture {
	p := &Picture{}
	fmt.Fprintf(
		&p.body,
		`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]s" height="%[2]s" viewBox="0 0 %[1]s %[2]s" role="img" `+
			`font-family="'Segoe UI', 'Leelawadee UI', 'Noto Sans', 'Noto Sans Thai', Tahoma, Loma, sans-serif" `+
			`font-size="12" fill="#1d2939">`+"\n<title>%s</title>\n",
		px(width),
		px(height),
		html.EscapeString(title),
	)
	p.Rect(Point{}, Point{width, height}, `fill="#fff"`)
	return p
}

func px(value float64) string {
	return strings.TrimSuffix(strconv.FormatFloat(value, 'f', 1, 64), ".0")
}

// Rect fills the rectangle between two corners.
func (p *Picture) Rect(a, b Point, style string) {
	fmt.Fprintf(&p.body, `<rect x="%s" y="%s" width="%s" height="%s" %s/>`+"\n",
		px(min(a.X, b.X)), px(min(a.Y, b.Y)), px(max(a.X-b.X, b.X-a.X)), px(max(a.Y-b.Y, b.Y-a.Y)), style)
}

// Line draws through points.
func (p *Picture) Line(style string, points ...Point) {
	p.through(`polyline fill="none"`, style, points)
}

// Polygon fills the area within points.
func (p *Picture) Polygon(style string, points ...Point) { p.through("polygon", style, points) }

func (p *Picture) through(element, style string, points []Point) {
	p.body.WriteString("<" + element + ` points="`)
	for i, point := range points {
		if i == 0 || point != points[i-1] {
			p.body.WriteString(px(point.X) + "," + px(point.Y) + " ")
		}
	}
	p.body.WriteString(`" ` + style + "/>\n")
}

// Circle draws a dot or a ring.
func (p *Picture) Circle(centre Point, radius float64, style string) {
	fmt.Fprintf(&p.body, `<circle cx="%s" cy="%s" r="%s" %s/>`+"\n", px(centre.X), px(centre.Y), px(radius), style)
}

// Text writes text with its baseline at a point.
func (p *Picture) Text(at Point, text, style string) {
	fmt.Fprintf(&p.body, `<text x="%s" y="%s" %s>%s</text>`+"\n", px(at.X), px(at.Y), style, html.EscapeString(text))
}

// TurnedText writes text turned clockwise about its anchor.
func (p *Picture) TurnedText(at Point, degrees float64, text, style string) {
	p.Text(at, text, fmt.Sprintf(`transform="rotate(%s %s %s)" %s`, px(degrees), px(at.X), px(at.Y), style))
}

// Titled groups what draw draws under a tooltip.
func (p *Picture) Titled(tooltip string, draw func()) {
	p.body.WriteString("<g><title>" + html.EscapeString(tooltip) + "</title>\n")
	draw()
	p.body.WriteString("</g>\n")
}

// Grouped is [Picture.Titled] with attributes, by which a page's script can find the group.
func (p *Picture) Grouped(attributes, tooltip string, draw func()) {
	p.body.WriteString("<g " + attributes + "><title>" + html.EscapeString(tooltip) + "</title>\n")
	draw()
	p.body.WriteString("</g>\n")
}

// Finish writes the picture out.
func (p *Picture) Finish(w io.Writer) error {
	_, err := io.WriteString(w, p.body.String()+"</svg>\n")
	return err
}

// TextWidth estimates the width of text at the default size.
func TextWidth(text string) float64 { return 7.4 * float64(display.Letters(text)) }

// Clipped hides what draw draws outside a rectangle. A picture may call it once.
func (p *Picture) Clipped(a, b Point, draw func()) {
	p.body.WriteString(`<clipPath id="frame">`)
	p.Rect(a, b, "")
	p.body.WriteString(`</clipPath><g clip-path="url(#frame)">` + "\n")
	draw()
	p.body.WriteString("</g>\n")
}
