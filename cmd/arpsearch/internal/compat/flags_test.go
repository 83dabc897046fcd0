package compat

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// hiddenFlags take a value, and work where help does not show them.
var hiddenFlags = []string{"--out", "--termination"}

var (
	// flagHelp is pflag's form: shorthand, name, placeholder, and a usage that may wrap.
	flagHelp = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S+)?(?:  +(.*(?:\n {10,}.*)*))?$`)
	aliases  = regexp.MustCompile(`(?m)^Aliases:\n +(.*)`)
	// Help states a default as (default 8 ...), as (default word) or as word (the default).
	// One that it describes in a phrase is held by the recorded commands instead.
	defaults = []*regexp.Regexp{
		regexp.MustCompile(`\(default (\d[^ )]*)`),
		regexp.MustCompile(`\(default ([^ ),]+)[),]`),
		regexp.MustCompile(`(\w+) \((?:[^()]*, )?the default\)`),
	}
)

func statedDefault(usage string) string {
	usage = strings.Join(strings.Fields(usage), " ")
	for _, form := range defaults {
		match := form.FindStringSubmatch(usage)
		if match == nil {
			continue
		}
		value := strings.Trim(match[1], `"[],;`)
		if number, err := strconv.ParseFloat(value, 64); err == nil {
			return strconv.FormatFloat(number, 'g', -1, 64)
		}
		return value
	}
	return ""
}

// addHelp adds what the help of a command says of it.
func (f facts) addHelp(command, help string) {
	f.add(command, "exists")
	if match := aliases.FindStringSubmatch(help); match != nil {
		for _, alias := range strings.Split(match[1], ", ")[1:] {
			f.add(command, "alias "+alias)
		}
	}
	for _, match := range flagHelp.FindAllStringSubmatch(help, -1) {
		shorthand, name, placeholder, value := match[1], match[2], match[3], statedDefault(match[4])
		switch {
		case placeholder != "":
			f.add(command, name+" VALUE")
		case value != "true":
			f.add(command, name+" off")
		}
		if shorthand != "" {
			f.add(command, name+" is "+shorthand)
		}
		if placeholder != "" && value != "" {
			f.add(command, name+" default "+value)
		}
	}
}

// addCommands adds a command and those below it, which completion names.
func (f facts) addCommands(t *testing.T, dir, path string) {
	name := "arpsearch" + path
	help := succeed(t, dir, path+" --help").stdout
	if !strings.Contains(help, "  "+name) {
		return // completion offered an argument
	}
	f.addHelp(name, help)
	for _, flag := range hiddenFlags {
		shown := slices.Contains(f[name], flag+" VALUE")
		if !shown && strings.Contains(try(t, dir, path+" --help "+flag).stderr, "needs an argument") {
			f.add(name, flag+" VALUE")
		}
	}
	complete := command(t, dir, slices.Concat([]string{"__complete"}, strings.Fields(path), []string{""})...)
	for line := range strings.Lines(finish(t, complete).stdout) {
		if sub, _, described := strings.Cut(line, "\t"); described && path != " help" {
			f.addCommands(t, dir, path+" "+sub)
		}
	}
}

func TestCommandsAndFlags(t *testing.T) {
	today := facts{}
	today.addCommands(t, t.TempDir(), "")
	today.keep(t, "flags.txt")
}

func TestFlagCheckFailsOnPurpose(t *testing.T) {
	help := succeed(t, t.TempDir(), "decode --help").stdout
	before := facts{}
	before.addHelp("decode", help)
	for _, change := range []struct{ from, to, want string }{
		{`(?m)^ +--flip-sign .*\n`, "", "decode: --flip-sign off"},
		{`-i, --input`, "    --input", "decode: --input is -i"},
		{`(?m)^( +--hard) `, "$1 HOW ", "decode: --hard off"},
		{`(?s)(  --seed .*?\(default\s+)1`, "${1}2", "decode: --seed default 1"},
		{`(?m)^( +--hard )`, "\nInput:\n      --soft   a new flag in a new group\n$1", ""},
	} {
		after := facts{}
		after.addHelp("decode", regexp.MustCompile(change.from).ReplaceAllString(help, change.to))
		if got := strings.Join(after.lost(before.String()), "; "); got != change.want {
			t.Errorf("with %s changed, the check misses %q, want %q", change.from, got, change.want)
		}
	}
}
