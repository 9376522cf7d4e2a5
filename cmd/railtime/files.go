package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/railtime/railtime/cmd/railtime/internal/planedit"
	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/internal/files/planbook"
	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/text/words"
	"github.com/railtime/railtime/plan"
)

// A batch is every file that a command writes. They are replaced together, at its end.
type batch struct {
	files atomicfile.Files
	// names are the files and folders as the user gave them.
	names []string
	// inputs may not be replaced. Each path has what it is, for the error.
	inputs map[string]string
	// keptAs says where each plan that is replaced now is.
	keptAs []string
	// timetableKeptAs says where the timetable that was read now is, if it held more than the one that replaces it.
	timetableKeptAs string
}

// protect keeps outputs off an input. A folder is a plan, whose tables are the input.
func (b *batch) protect(what string, paths ...string) {
	if b.inputs == nil {
		b.inputs = map[string]string{}
	}
	for _, path := range paths {
		b.inputs[path] = what
	}
}

func sameFile(one, other string) bool {
	first, firstErr := os.Stat(one)
	second, secondErr := os.Stat(other)
	if firstErr == nil && secondErr == nil {
		return os.SameFile(first, second)
	}
	// Windows and macOS take names in any letter case for the same.
	// A plan's folder may be copied to either, so names are compared that way everywhere.
	return strings.EqualFold(atomicfile.Target(one), atomicfile.Target(other))
}

// partOf reports whether a path is an input or an output itself, or would pass for a table in it.
func partOf(path, whole string) bool {
	target := atomicfile.Target(path)
	isTableIn := func(path string) bool {
		return planfiles.IsTable(filepath.Base(path)) && sameFile(filepath.Dir(path), whole)
	}
	return sameFile(path, whole) || isTableIn(path) || isTableIn(target) ||
		slices.ContainsFunc(planfiles.InFolder(whole), func(name string) bool { return sameFile(path, filepath.Join(whole, name)) })
}

// checkNames refuses an output that would replace an input or another output. It needs only their
// names, so a slip is caught before a long search.
func (b *batch) checkNames(names ...string) error {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	for i, name := range names {
		if err := atomicfile.CheckReach(name); err != nil {
			return err
		}
		for _, input := range slices.Sorted(maps.Keys(b.inputs)) {
			if partOf(name, input) {
				return fmt.Errorf("%s is part of the %s; give the output another name", name, b.inputs[input])
			}
		}
		for _, other := range names[:i] {
			if partOf(name, other) || partOf(other, name) {
				return fmt.Errorf("the outputs %s and %s would replace each other; give each its own name", other, name)
			}
		}
	}
	return nil
}

// add takes the files of some outputs, as a function that returns them gives them.
func (b *batch) add(names []string, render func() (atomicfile.Files, error)) error {
	if names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" }); len(names) == 0 {
		return nil
	}
	files, err := render()
	if err != nil {
		return err
	}
	if b.files == nil {
		b.files = atomicfile.Files{}
	}
	for path, content := range files {
		if _, twice := b.files[path]; twice {
			return fmt.Errorf("two outputs are %s; give each its own name", path)
		}
		if err := b.checkNames(path); err != nil {
			return err
		}
		b.files[path] = content
	}
	b.names = append(b.names, names...)
	return nil
}

func (b *batch) addPlan(path string, p *plan.Plan) error {
	return b.add([]string{path}, func() (atomicfile.Files, error) { return p.Files(path) })
}

// addNewPlan is addPlan, with a workbook in the chosen language.
func (a *app) addNewPlan(path string, p *plan.Plan) error {
	if !strings.EqualFold(filepath.Ext(path), ".xlsx") {
		return a.addPlan(path, p)
	}
	book, err := planedit.BookOf(p)
	if err != nil {
		return err
	}
	return a.add([]string{path}, func() (atomicfile.Files, error) { return book.Files(path, words.In(a.language)) })
}

// addRevisedPlan keeps all that the author put into the plan that was read.
func (a *app) addRevisedPlan(path, source string, revised *plan.Plan) error {
	return a.add([]string{path}, func() (atomicfile.Files, error) {
		plain, plainErr := revised.Files(path) // which also empties the tables of any other plan there
		book, err := planbook.Open(source)
		if err := cmp.Or(plainErr, err); err != nil {
			return nil, err
		}
		if book, err = planedit.Revise(book, revised); err != nil {
			return nil, err
		}
		files, err := book.Files(path, words.In(a.language))
		for file, content := range plain {
			if _, statErr := os.Stat(file); err == nil && statErr == nil && files[file] == nil {
				files[file] = content
			}
		}
		return files, err
	})
}

// keepPlans adds a copy of each plan that the batch would change.
func (b *batch) keepPlans() error {
	var folders []string
	for _, path := range slices.Sorted(maps.Keys(b.files)) {
		old, err := os.ReadFile(path)
		folder := filepath.Dir(path)
		switch {
		case err == nil && bytes.Equal(old, b.files[path]):
		case planfiles.IsTable(filepath.Base(path)) && planfiles.InFolder(folder) != nil:
			folders = append(folders, folder)
		case planfiles.IsWorkbook(old):
			kept := atomicfile.OldNameOf(path)
			b.files[kept], b.keptAs = old, append(b.keptAs, kept)
		}
	}
	for _, folder := range slices.Compact(folders) {
		kept := atomicfile.OldName(folder, "")
		if base := filepath.Base(folder); base == "." || base == ".." || base == string(filepath.Separator) {
			kept = atomicfile.OldName(filepath.Join(folder, "plan"), "")
		}
		for _, name := range planfiles.InFolder(folder) {
			old, err := os.ReadFile(filepath.Join(folder, name))
			if b.files[filepath.Join(kept, name)] = old; err != nil {
				return fmt.Errorf("cannot keep a copy of the plan in %s: %w", folder, err)
			}
		}
		b.keptAs = append(b.keptAs, kept)
	}
	return nil
}

// commit writes the files, unless the run has been interrupted.
func (a *app) commit() error {
	if err := a.keepPlans(); err != nil {
		return err
	}
	if !a.pastReturn() {
		return context.Canceled
	}
	if err := atomicfile.Replace(a.files); err != nil {
		return err
	}
	for _, kept := range a.keptAs {
		a.note("note: the plan that was there is kept as %s", kept)
	}
	if a.timetableKeptAs != "" {
		a.note("note: the old timetable may hold more of your own work, so it is kept as %s",
			a.timetableKeptAs)
	}
	return nil
}
