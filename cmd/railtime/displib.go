package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/railtime/railtime/internal/files/atomicfile"
	"github.com/railtime/railtime/timetable"
	"github.com/railtime/railtime/timetable/displib"
)

func (a *app) displibCommand() *cobra.Command {
	var (
		output string
		search searchFlags
	)
	cmd := &cobra.Command{
		Use: "displib PROBLEM -o SOLUTION", Short: "Solve a problem of the DISPLIB dispatching benchmark",
		Example: "  railtime displib problem.json.gz -o solution.json --time-limit 30s", Args: namedArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			a.protect("problem", args[0])
			if err := a.checkNames(output); err != nil {
				return err
			}
			problem, err := readProblem(args[0])
			if err != nil {
				return err
			}
			show, wipe := a.progress(search, "cost")
			options := displib.Options{Seed: search.seed, TimeLimit: search.timeLimit}
			if show != nil {
				options.Progress = func(best, bound int64) { show(timetable.Progress{Best: best, Bound: bound}) }
			}
			solution, err := displib.Solve(cmd.Context(), problem, options)
			wipe()
			for sentinel, code := range map[error]int{displib.ErrInfeasible: exitNo, displib.ErrUndecided: exitUndecided} {
				if errors.Is(err, sentinel) {
					return a.report(map[string]string{"no_solution": err.Error()}, code, func() { a.printf("Nothing was written: %v.", err) })
				}
			}
			if err != nil {
				return err
			}
			if err := a.add([]string{output}, func() (atomicfile.Files, error) {
				text, err := json.Marshal(solution)
				return atomicfile.Files{output: append(text, '\n')}, err
			}); err != nil {
				return err
			}
			return a.report(map[string]int64{"objective_value": solution.ObjectiveValue}, exitDone, func() {
				a.printf("Found a solution for %s, at a cost of %d.", count(len(problem.Trains), "train"), solution.ObjectiveValue)
			})
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the solution to this `FILE`")
	search.add(cmd)
	return cmd
}

func readProblem(path string) (*displib.Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w; give a DISPLIB problem as JSON", err)
	}
	defer file.Close()
	problem, err := displib.Read(file)
	return problem, inFile(path, err)
}
