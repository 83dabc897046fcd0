package main

import (
	"errors"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/design"
)

// FuzzDesignFlags takes the flags' values a line each.
func FuzzDesignFlags(f *testing.F) {
	f.Add("48\n17\n(7, 5, 43, 9, 15, 13, 35, 1)\n1111 / 1111\n1000")
	f.Add("40\n-3\n\n\n10\n1\n01\n0\n\n\ntails\n23\n35,27")
	f.Add("100\n13\n0 73 99 24\n0\n\n\n\n\n1,1,10\n1,1,01")
	names := strings.Fields("k p s x y w y2 w2 parity parity2 termination feedback feedforward")
	f.Fuzz(func(t *testing.T, lines string) {
		cmd := new(cobra.Command)
		flags := option.Design(cmd)
		for i, value := range strings.SplitN(lines, "\n", len(names)) {
			if value != "" {
				check(t, cmd.Flags().Set(names[i], value))
			}
		}
		for _, args := range [][]string{nil, {"r1-167414:32:1/5b"}} {
			r, err := silent().Design(flags, args)
			if err == nil {
				check(t, r.Design.Validate())
			} else if !errors.Is(err, design.ErrInvalid) {
				t.Fatal(err)
			}
		}
	})
}

func TestEveryCommandHasAnExampleAndFitsTheScreen(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		if cmd.Runnable() && cmd.Example == "" {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for line := range strings.Lines(output(t, strings.TrimPrefix(cmd.CommandPath(), "arpsearch")+" --help")) {
			if len([]rune(line)) > 101 {
				t.Errorf("the help of %s is too wide: %s", cmd.CommandPath(), line)
			}
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(root.New(silent()).Command)
}

func TestEveryVisibleFlagIsInAGroup(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		help := output(t, strings.TrimPrefix(cmd.CommandPath(), "arpsearch")+" --help")
		cmd.LocalNonPersistentFlags().VisitAll(func(flag *pflag.Flag) {
			title := option.Title(flag)
			_, group, _ := strings.Cut(help, "\n"+title+":\n")
			group, _, _ = strings.Cut(group, "\n\n")
			if !flag.Hidden && (title == "" || !strings.Contains(group, " --"+flag.Name+" ")) {
				t.Errorf("--%s of %s is in no group", flag.Name, cmd.CommandPath())
			}
		})
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(root.New(silent()).Command)
}
