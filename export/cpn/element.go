package cpn

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

// An element is a piece of an XML file. The formats mix text with elements, and depend on
// their order, which struct tags cannot say.
type element struct {
	name       string
	attributes []string // name and value in turn
	text       string
	children   []*element
}

func tag(name string, attributes ...string) *element {
	return &element{name: name, attributes: attributes}
}

func (e *element) add(children ...*element) *element {
	e.children = append(e.children, children...)
	return e
}

func (e *element) holding(text string) *element {
	e.text = text
	return e
}

var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\n", "&#10;")
)

// write leaves errors to the writer's Flush.
func (e *element) write(w *bufio.Writer, depth int) {
	indent := "\n" + strings.Repeat("  ", depth)
	put := func(parts ...string) {
		for _, part := range parts {
			_, _ = w.WriteString(part)
		}
	}
	put(indent, "<", e.name)
	for i := 0; i < len(e.attributes); i += 2 {
		put(" ", e.attributes[i], `="`, attributeEscaper.Replace(e.attributes[i+1]), `"`)
	}
	if e.text == "" && len(e.children) == 0 {
		put("/>")
		return
	}
	put(">", textEscaper.Replace(e.text))
	for _, child := range e.children {
		child.write(w, depth+1)
	}
	if len(e.children) > 0 {
		put(indent)
	}
	put("</", e.name, ">")
}

func writeXML(w io.Writer, prolog string, root *element) error {
	buffered := bufio.NewWriter(w)
	_, _ = buffered.WriteString(prolog)
	root.write(buffered, 0)
	_ = buffered.WriteByte('\n')
	return buffered.Flush()
}

// get returns an attribute, or else the text of a child, whatever the letter case of its name.
func (e *element) get(name string) string {
	for i := 0; i < len(e.attributes); i += 2 {
		if strings.EqualFold(e.attributes[i], name) {
			return strings.TrimSpace(e.attributes[i+1])
		}
	}
	for _, child := range e.children {
		if strings.EqualFold(child.name, name) {
			return strings.TrimSpace(child.text)
		}
	}
	return ""
}

// find returns the elements of a name at any depth.
func (e *element) find(name string) []*element {
	var found []*element
	for _, child := range e.children {
		if strings.EqualFold(child.name, name) {
			found = append(found, child)
		} else {
			found = append(found, child.find(name)...)
		}
	}
	return found
}

func parseXML(text string) (*element, error) {
	const deepest = 50
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	open := []*element{{}}
	for len(open) < deepest {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0], nil
		} else if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			child := tag(token.Name.Local)
			for _, attribute := range token.Attr {
				child.attributes = append(child.attributes, attribute.Name.Local, attribute.Value)
			}
			open[len(open)-1].add(child)
			open = append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if e := open[len(open)-1]; len(e.children) == 0 {
				e.text = string(token)
			}
		}
	}
	return nil, errors.New("its elements are nested too deeply")
}
