//go:build !unix

package jit

import "errors"

func executable([]byte) ([]byte, error) { return nil, errors.ErrUnsupported }
