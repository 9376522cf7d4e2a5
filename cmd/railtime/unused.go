package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A flagNeed says what some flags are for. Without that they do nothing, and the user is told so.
type flagNeed struct {
	flags []string
	isMet bool
	need  string
}

func (a *app) warnOfUnused(cmd *cobra.Command, needs ...flagNeed) {
	for _, n := range needs {
		for _, flag := range n.flags {
			if cmd.Flags().Changed(flag) && !n.isMet {
				a.warn(fmt.Sprintf("--%s does nothing here, since it is only for %s", flag, n.need))
			}
		}
	}
}

func (o *outputs) writes(extensions ...string) bool {
	return slices.ContainsFunc(o.paths, func(path string) bool {
		return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
	})
}

func (o *outputs) needs() []flagNeed {
	graph := o.writes(".svg", ".html")
	picture := graph || o.platforms != "" || o.vehicles != ""
	return []flagNeed{
		{[]string{"sheets"}, o.writes(".xlsx"), "an .xlsx file"},
		{[]string{"draw"}, graph, "an .svg or .html file"},
		{[]string{"hours"}, picture, "a picture or a page"},
		{[]string{"line"}, picture || o.writes(".xml"), "a picture, a page or an .xml file"},
		{[]string{"date"}, o.writes(".pb"), "a .pb file"},
		{
			[]string{"cpn-start", "cpn-unit", "class-speeds"}, o.writes(".sml", ".cpn", ".xml"),
			"an .sml, .cpn or .xml file",
		},
	}
}

// refuseOthers returns an error if any flag but some has been given.
func refuseOthers(cmd *cobra.Command, reason string, allowed ...string) (err error) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains(allowed, flag.Name) {
			err = fmt.Errorf("%s; leave out --%s", reason, flag.Name)
		}
	})
	return err
}
