package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
)

// formulaCommand completes a command that turns one scenario into CSV on stdout.
func (a *app) formulaCommand(cmd *cobra.Command, use func() (loader.Use, error), keys keySet, write func(context.Context, io.Writer, *scenario.Sweep) error) *cobra.Command {
	addScenarioFlags(cmd, keys)
	cmd.Args, cmd.Long = cobra.MaximumNArgs(1), cmp.Or(cmd.Long, cmd.Short+".")+rangeHelp
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		use, err := use()
		if err != nil {
			return err
		}
		sweep, err := a.load(cmd, args, use)
		if err != nil {
			return err
		}
		out := bufio.NewWriter(a.out)
		return errors.Join(write(cmd.Context(), out, sweep), out.Flush())
	}
	return cmd
}

// always is for a command whose use of a scenario does not depend on its flags.
func always(use loader.Use) func() (loader.Use, error) {
	return func() (loader.Use, error) { return use, nil }
}
