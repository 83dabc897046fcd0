// Package option adds the flags that several commands share, reads their values, and groups them in help.
package option

import (
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
)

// parsedFlag is a flag that a function reads.
type parsedFlag[T any] struct {
	value *T
	text  string
	parse func(string) (T, error)
}

func (f *parsedFlag[T]) String() string { return f.text }
func (f *parsedFlag[T]) Type() string   { return "string" }
func (f *parsedFlag[T]) Set(text string) (err error) {
	f.text = text
	*f.value, err = f.parse(text)
	return err
}

// RateVar adds a flag that takes 4/5, 0.8 or 0,8, and says so when it takes a
// decimal for a fraction. The rate stays zero unless the flag is given.
func RateVar(a *app.App, cmd *cobra.Command, rate *design.Rate, name, usage string) {
	cmd.Flags().Var(&parsedFlag[design.Rate]{value: rate, parse: func(text string) (design.Rate, error) {
		r, rounded, err := design.ParseRate(text)
		if rounded {
			a.Status.Printf("--%s %s is taken as %v", name, text, r)
		}
		return r, err
	}}, name, usage)
}

// DurationVar adds a flag that takes 90s, 1h30m, 2d, or a number of seconds.
// Its default is what *limit holds.
func DurationVar(cmd *cobra.Command, limit *time.Duration, name, usage string) {
	f := &parsedFlag[time.Duration]{value: limit, parse: parseDuration}
	if *limit != 0 {
		f.text = limit.String()
	}
	cmd.Flags().Var(f, name, usage)
}

// Time returns the value of --time, or 0 for a command without it.
func Time(cmd *cobra.Command) time.Duration {
	if flag := cmd.Flags().Lookup("time"); flag != nil {
		if parsed, ok := flag.Value.(*parsedFlag[time.Duration]); ok {
			return *parsed.value
		}
	}
	return 0
}

// FormatVar adds --format for a command that prints tables.
func FormatVar(cmd *cobra.Command, format *term.Format) {
	*format = term.Text
	cmd.Flags().Var(&parsedFlag[term.Format]{format, string(term.Text), term.ParseFormat},
		"format", "print as `FORMAT`: "+strings.Join(term.Formats, ", "))
	Complete(cmd, "format", term.Formats...)
	Group(cmd, Output, "format")
}

// Complete makes the shell offer the values of a flag of cmd.
func Complete(cmd *cobra.Command, name string, values ...string) {
	if err := cmd.RegisterFlagCompletionFunc(name,
		cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)); err != nil {
		panic(err)
	}
}

// Var adds a flag that parse reads. The value stays as it is unless the flag is given.
func Var[T any](cmd *cobra.Command, value *T, parse func(string) (T, error), name, usage string) {
	cmd.Flags().Var(&parsedFlag[T]{value: value, parse: parse}, name, usage)
}

// OutputVar adds -o, --output and its short form --out.
func OutputVar(cmd *cobra.Command, path *string, usage string) {
	cmd.Flags().StringVarP(path, "output", "o", *path, usage)
	cmd.Flags().StringVar(path, "out", *path, "")
	cmd.Flags().Lookup("out").Hidden = true
	Group(cmd, Output, "output")
}
