package root

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/internal/spelling"
)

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
