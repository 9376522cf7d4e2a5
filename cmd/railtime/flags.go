package main

import (
	"github.com/spf13/cobra"

	"github.com/railtime/railtime/plan"
)

func parsedFlag[T any](cmd *cobra.Command, value *T, parse func(string) (T, error), name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) (err error) {
		*value, err = parse(text)
		return err
	})
}

func timeFlag(cmd *cobra.Command, value **plan.Time, name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) error {
		time, err := plan.ParseTime(text)
		*value = &time
		return err
	})
}
