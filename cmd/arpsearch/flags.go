package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/spelling"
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

// rateVar adds a flag that takes 4/5, 0.8 or 0,8, and says so when it takes a
// decimal for a fraction. The rate stays zero unless the flag is given.
func (a *app) rateVar(cmd *cobra.Command, rate *design.Rate, name, usage string) {
	cmd.Flags().Var(&parsedFlag[design.Rate]{value: rate, parse: func(text string) (design.Rate, error) {
		r, rounded, err := design.ParseRate(text)
		if rounded {
			a.status.Printf("--%s %s is taken as %v", name, text, r)
		}
		return r, err
	}}, name, usage)
}

// durationVar adds a flag that takes 90s, 1h30m, 2d, or a number of seconds.
// Its default is what *limit holds.
func durationVar(cmd *cobra.Command, limit *time.Duration, name, usage string) {
	f := &parsedFlag[time.Duration]{value: limit, parse: parseDuration}
	if *limit != 0 {
		f.text = limit.String()
	}
	cmd.Flags().Var(f, name, usage)
}

func parseDuration(text string) (time.Duration, error) {
	number, unit := strings.TrimSpace(text), time.Second
	if d, err := time.ParseDuration(number); err == nil && d >= 0 {
		return d, nil
	}
	if days, ok := strings.CutSuffix(number, "d"); ok {
		number, unit = days, 24*time.Hour
	}
	if v, err := strconv.ParseFloat(number, 64); err == nil && v >= 0 && v*float64(unit) < math.MaxInt64 {
		return time.Duration(v * float64(unit)), nil
	}
	return 0, bad.Inputf("%q is not a length of time such as 90s, 10m, 1h30m or 2d", text)
}

// within returns ctx with a time limit, unless that is 0.
func within(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}

// formatVar adds --format for a command that prints tables.
func formatVar(cmd *cobra.Command, format *term.Format) {
	*format = term.Text
	cmd.Flags().Var(&parsedFlag[term.Format]{format, string(term.Text), term.ParseFormat}, "format", "print as `FORMAT`: "+strings.Join(term.Formats, ", "))
	completeFlag(cmd, "format", term.Formats...)
}

// completeFlag makes the shell offer the values of a flag of cmd.
func completeFlag(cmd *cobra.Command, name string, values ...string) {
	if err := cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)); err != nil {
		panic(err)
	}
}

// decimalFlag is one of pflag's integer flags, which would take 010 for octal.
type decimalFlag struct{ pflag.Value }

var leadingZeros = regexp.MustCompile(`^([-+]?)0[0_]*(\d)`)

func (f decimalFlag) Set(text string) error {
	return f.Value.Set(leadingZeros.ReplaceAllString(strings.TrimSpace(text), "$1$2"))
}

var integerType = regexp.MustCompile(`^u?int\d*$`)

// makeDecimal makes an integer flag read leading zeros as decimal digits.
func makeDecimal(flag *pflag.Flag) {
	if _, done := flag.Value.(decimalFlag); !done && integerType.MatchString(flag.Value.Type()) {
		flag.Value = decimalFlag{flag.Value}
	}
}

// suggestFlag adds to the error for an unknown flag those of cmd that it may mean.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	// A long flag with one dash arrives as a row of short ones.
	typed, _, _ := strings.Cut(cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName()), "=")
	typed = string(cmd.Flags().GetNormalizeFunc()(cmd.Flags(), typed))
	var meant []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		abbreviates := len(typed) >= 3 && slices.ContainsFunc(append(strings.Split(flag.Name, "-"), flag.Name),
			func(word string) bool { return strings.HasPrefix(word, typed) })
		if !flag.Hidden && (abbreviates || spelling.Resembles(typed, flag.Name)) {
			meant = append(meant, "--"+flag.Name)
		}
	})
	if meant == nil {
		return err
	}
	return fmt.Errorf("%w; did you mean %s?", err, strings.Join(meant, " or "))
}
