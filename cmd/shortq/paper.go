package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/paper"
)

func (a *app) paperCommand() *cobra.Command {
	var (
		flags outputFlags
		dir   string
	)
	cmd := &cobra.Command{
		Use:   "paper",
		Short: "Reproduce the figures and numbers of the paper",
		Long: `Reproduce the figures and numbers of Devassy et al., "Delay and Peak-Age
Violation Probability in Short-Packet Transmissions" (ISIT 2018), and say which
of its statements hold. The paper's own errata do not change the exit status.`,
		Example: "  shortq paper --out figures --plots pdf",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			options, err := flags.options()
			if err != nil {
				return err
			}
			bar := a.newProgress(flags.quiet)
			findings, files, err := paper.Reproduce(cmd.Context(), options, bar.show)
			bar.clear()
			if err == nil {
				err = a.writeFiles(dir, files)
			}
			if err != nil {
				return err
			}
			for _, f := range findings {
				a.out.say("%s: %s", f.Verdict(), f.Statement)
				for _, line := range [][2]string{{"paper", f.Paper}, {"computed", f.Computed}, {"simulated", f.Simulated}} {
					if line[1] != "" {
						a.out.printf("  %-10s%s\n", line[0], wrap(line[1], "            ")[12:])
					}
				}
				if f.Contradicted {
					err = errFailed
				}
			}
			a.out.printf("\nFiles: %s\n       README.md gives each figure's parameters, and says which were chosen.\n", dir)
			return err
		},
	}
	cmd.Flags().StringVar(&dir, "out", filepath.Join("results", "paper"), "folder to write")
	flags.add(cmd, "svg,png")
	return cmd
}
