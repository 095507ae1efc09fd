package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/scenarios"
)

func (a *app) initCommand() *cobra.Command {
	var from string
	cmd := &cobra.Command{
		Use:     "init [FILE]",
		Short:   "Write a commented starter scenario (default scenario.yaml)",
		Example: "  shortq init my.yaml\n  shortq init night.yaml --from overnight",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			text, ok := scenarios.Text(from)
			if !ok {
				return input.Errorf("--from: %s is no built-in scenario; want one of %v", input.Quote(from), scenarios.Names())
			}
			path := append(args, "scenario.yaml")[0]
			if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
				return err
			}
			file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
			if errors.Is(err, fs.ErrExist) {
				return input.Errorf("%s already exists; name another file", path)
			} else if err != nil {
				return err
			}
			_, err = file.WriteString(text)
			if err = errors.Join(err, file.Close()); err != nil {
				return errors.Join(err, os.Remove(path)) // half a file would stand in the way of the next try
			}
			a.out.printf("Wrote %s. Edit it, then: shortq run %s\n", path, shell.Quote(path))
			return nil
		},
	}
	cmd.Flags().StringVar(&from, "from", "quickstart", "built-in scenario to copy")
	return cmd
}
