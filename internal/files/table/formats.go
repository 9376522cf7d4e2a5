package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// OtherFormat names the format of a file that people give by mistake for a table, or returns nil.
func OtherFormat(data []byte) error {
	head := bytes.ToLower(bytes.TrimSpace(bytes.TrimPrefix(data[:min(len(data), 512)], []byte("\ufeff"))))
	for _, format := range [][2]string{
		{"%pdf-", "a PDF file"}, {"<!doctype html", "a web page"}, {"<html", "a web page"}, {"<table", "a web page"},
		{"mime-version:", "a web page"},
		{"<?xml", "an XML file"}, {`{\rtf`, "a text document"},
	} {
		if bytes.HasPrefix(head, []byte(format[0])) {
			return notWorkbook(format[1])
		}
	}
	return nil
}

func notWorkbook(what string) error {
	return fmt.Errorf("this is not an xlsx workbook; save it as one (it is %s)", what)
}

// otherArchive names the format of a zip file that is no xlsx workbook, or returns nil.
func otherArchive(archive *zip.Reader) error {
	has := func(prefix string) bool {
		return slices.ContainsFunc(archive.File, func(part *zip.File) bool {
			return strings.HasPrefix(part.Name, prefix)
		})
	}
	switch {
	case has("xl/workbook.bin"):
		return notWorkbook("a binary workbook, .xlsb")
	case has("word/") || has("ppt/"):
		return notWorkbook("a Word or PowerPoint file")
	case has("[Content_Types].xml"):
		return nil
	case has("content.xml"):
		return notWorkbook("an OpenDocument file, such as .ods")
	case has("Index/") || has("Index.zip"):
		return notWorkbook("an Apple Numbers file")
	case has("stop_times.txt"):
		return errors.New("this is a GTFS feed; make a plan and a timetable of it with railtime import")
	}
	return errors.New("this is a zip file, not an xlsx workbook; unpack it, and give what is in it")
}

// EscapeCell guards text that a workbook would take for an escape, such as _x0041_ for A.
func EscapeCell(text string) string {
	var escaped strings.Builder
	for i := range len(text) {
		if text[i] == '_' && cellEscape.MatchString(text[i:]) {
			escaped.WriteString("_x005F")
		}
		escaped.WriteByte(text[i])
	}
	return escaped.String()
}

var cellEscape = regexp.MustCompile(`^_x[0-9A-Fa-f]{4}_`)
