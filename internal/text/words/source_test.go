package words_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/testkit"
)

// spokenFor lists the folders whose sentences a user may read in a report or an error.
var spokenFor = []string{
	"cmd", "plan", "timetable", "layout", "headway", "export/gtfs",
	"export/cpn", "export/controller", "export/export.go",
	"export/internal", "export/diagram", "export/xlsx", "internal/files", "internal/railway", "internal/trains",
	"internal/check", "internal/planning", "internal/dispatching", "internal/driving", "internal/text/suggest",
}

// sentences finds the English prose in the source, by file. Help on the command line is not translated.
func sentences(t *testing.T) (found []string) {
	t.Helper()
	for _, folder := range spokenFor {
		require.NoError(t, filepath.WalkDir(testkit.Path(folder), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") || isCode(path) {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err == nil {
				found = append(found, sentencesIn(file)...)
			}
			return err
		}))
	}
	return found
}

// isCode reports whether a file's strings are source code for another program, or only parts of sentences.
func isCode(path string) bool {
	writers := []string{
		"cpn/net.go", "cpn/page.go", "cpn/model.go", "cpn/element.go", "cpn/internal/", "timetable/warning.go",
	}
	return slices.ContainsFunc(writers, func(part string) bool {
		return strings.Contains(filepath.ToSlash(path), part)
	})
}

var (
	twoWords = regexp.MustCompile(`[a-z%]{2}[,;:.]? [a-z%]+[,;:.]?( |$)`)
	aWord    = regexp.MustCompile(`(^|[^%a-z_])[a-z]{3}`)
	// These take help for the command line, or lists of names.
	takesNoSentence = regexp.MustCompile(
		`Var$|VarP$|Flag$|Command$|^(Func|Duration|MustCompile|Fields|each|require|choice)$`)
)

// notProse matches source code in other languages, headers that are read, and what only joins other messages.
var notProse = regexp.MustCompile(
	`^(<!|fun |val |\(\*|\{|Train %d stands|In names|train n|fixed 2|railtime: %v$|%s\.\n)`)

func isSentence(text string) bool {
	isNoColumn := func(word string) bool { return thai.Name(word) == word && !strings.Contains(word, "_") }
	return twoWords.MatchString(text) && aWord.MatchString(text) && !notProse.MatchString(text) &&
		slices.ContainsFunc(strings.Fields(text), isNoColumn)
}

func sentencesIn(root ast.Node) (found []string) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.ImportSpec, *ast.Field:
			return false
		case *ast.KeyValueExpr:
			key, _ := node.Key.(*ast.Ident)
			return key == nil || !slices.Contains([]string{"Use", "Short", "Long", "Example"}, key.Name)
		case *ast.CallExpr:
			if takesNoSentence.MatchString(nameOf(node.Fun)) {
				for _, arg := range node.Args {
					if body, isCode := arg.(*ast.FuncLit); isCode {
						found = append(found, sentencesIn(body)...)
					}
				}
				return false
			}
		case ast.Expr:
			text, others := formatOf(node)
			if text != "%s" {
				if isSentence(text) {
					found = append(found, text)
				}
				for _, other := range others {
					found = append(found, sentencesIn(other)...)
				}
			}
			return text == "%s"
		}
		return true
	})
	return found
}

func nameOf(function ast.Expr) string {
	switch function := function.(type) {
	case *ast.Ident:
		return function.Name
	case *ast.SelectorExpr:
		return function.Sel.Name
	}
	return ""
}

// formatOf joins the parts of a sum of strings. Each part that is not written out becomes a %s, and is returned.
func formatOf(expression ast.Expr) (text string, others []ast.Expr) {
	switch expression := expression.(type) {
	case *ast.BasicLit:
		if text, err := strconv.Unquote(expression.Value); err == nil && expression.Kind == token.STRING {
			return text, nil
		}
	case *ast.BinaryExpr:
		if expression.Op == token.ADD {
			left, leftOthers := formatOf(expression.X)
			right, rightOthers := formatOf(expression.Y)
			return left + right, slices.Concat(leftOthers, rightOthers)
		}
	}
	return "%s", []ast.Expr{expression}
}
