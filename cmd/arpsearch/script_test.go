package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"arpsearch": main, "arpsearch-small": mainOnSmallBudget})
}

// TestScripts runs testdata/script/*.txtar, each in a folder of its own.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": scriptExits, "json": scriptJSON, "jsonenv": scriptJSONEnv, "fits": scriptFits,
		},
	})
}

// scriptExits is "exits STATUS PROGRAM ARG...": exec that expects that status.
func scriptExits(ts *testscript.TestScript, _ bool, args []string) {
	status, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// scriptJSON is "[!] json PATH VALUE", on the last standard output.
func scriptJSON(ts *testscript.TestScript, negated bool, args []string) {
	if got := jsonAt(ts, args[0]); (got == args[1]) == negated {
		ts.Fatalf("%s is %s", args[0], got)
	}
}

// scriptJSONEnv is "jsonenv NAME PATH": it sets $NAME from the last output.
func scriptJSONEnv(ts *testscript.TestScript, _ bool, args []string) {
	ts.Setenv(args[0], jsonAt(ts, args[1]))
}

// jsonAt follows a path such as designs.0.dmin.upper or designs.length.
func jsonAt(ts *testscript.TestScript, path string) string {
	var value any
	decoder := json.NewDecoder(strings.NewReader(ts.ReadFile("stdout")))
	decoder.UseNumber()
	ts.Check(decoder.Decode(&value))
	for step := range strings.SplitSeq(path, ".") {
		switch v := value.(type) {
		case map[string]any:
			value = v[step]
		case []any:
			if i, err := strconv.Atoi(step); err == nil && i < len(v) {
				value = v[i]
			} else if step == "length" {
				value = len(v)
			} else {
				ts.Fatalf("%s: the array has no element %s", path, step)
			}
		default:
			ts.Fatalf("%s: nothing holds %s", path, step)
		}
	}
	return fmt.Sprint(value)
}

// scriptFits is "fits": no line of the last output is over 100 columns.
func scriptFits(ts *testscript.TestScript, _ bool, _ []string) {
	for line := range strings.SplitSeq(ts.ReadFile("stdout"), "\n") {
		if len([]rune(line)) > 100 {
			ts.Fatalf("a line is too wide: %s", line)
		}
	}
}

// run executes a command line in this process, and returns its exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	return root.New(app.New(ctx, version(), args, stdin, stdout, stderr)).Run()
}

// silent returns an app with no command line, whose output goes nowhere.
func silent() *app.App {
	return app.New(context.Background(), version(), nil, nil, io.Discard, io.Discard)
}
