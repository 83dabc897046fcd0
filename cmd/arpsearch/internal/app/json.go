package app

import (
	"bytes"
	"encoding/json"
	"regexp"
)

// numberList matches an indented array of numbers. It cannot match inside a
// JSON string, which holds no line break.
var numberList = regexp.MustCompile(`\[\n[\s\d,.e+-]+\]`)

// PrintJSON writes IndentJSON(v) to standard output.
func (a *App) PrintJSON(v any) error {
	text, err := IndentJSON(v)
	if err == nil {
		_, err = a.Stdout.Write(text)
	}
	return err
}

// IndentJSON returns v indented, with each list of numbers on one line.
func IndentJSON[T any](v T) ([]byte, error) {
	text, err := json.MarshalIndent(v, "", "  ")
	if err != nil {
		return nil, err
	}
	text = numberList.ReplaceAllFunc(text, func(list []byte) []byte {
		return []byte("[" + string(bytes.Join(bytes.Fields(list[1:len(list)-1]), []byte(" "))) + "]")
	})
	return append(text, '\n'), nil
}
