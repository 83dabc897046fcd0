// Package bad marks errors that the user's input caused, so that the command
// can tell them (exit status 2) from failures of its own (exit status 1).
package bad

import (
	"errors"
	"fmt"
)

// ErrInput is matched, through errors.Is, by every error from Inputf.
var ErrInput = errors.New("invalid input")

// Inputf formats an error as fmt.Errorf does. The message should state the
// rule, the offending value and, where there is one, the nearest way out.
func Inputf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

type inputError struct{ error }

func (e inputError) Is(target error) bool { return target == ErrInput }
func (e inputError) Unwrap() error        { return e.error }
