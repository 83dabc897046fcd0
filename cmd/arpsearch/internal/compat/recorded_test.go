package compat

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"image/png"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/shlex"
	"github.com/rogpeppe/go-internal/diff"
	"golang.org/x/tools/txtar"
)

// A session runs the commands of one testdata/recorded/*.txtar, in a folder that
// has the archive's files. A command may end in "< FILE", "> FILE", or "2>&1" to
// have its standard error recorded; that is otherwise done only when it fails.
type session struct {
	name, dir  string
	transcript strings.Builder
	sums       map[string]string // of the folder's files
	fields     facts
}

// TestRecorded compares what the commands print with testdata/recorded/*.txt,
// and their JSON fields with the baselines, which -update does not touch.
func TestRecorded(t *testing.T) {
	scripts, err := filepath.Glob(filepath.Join("testdata", "recorded", "*.txtar"))
	check(t, err)
	fields, finished := facts{}, 0
	for _, script := range scripts {
		name := strings.TrimSuffix(filepath.Base(script), ".txtar")
		t.Run(name, func(t *testing.T) {
			s := session{name: name, dir: t.TempDir(), fields: fields}
			s.play(t, txtar.Parse([]byte(read(t, script))))
			finished++
			path, got := strings.TrimSuffix(script, ".txtar")+".txt", s.transcript.String()
			if *update {
				write(t, path, got)
			}
			if changes := diff.Diff(path, []byte(read(t, path)), "now", []byte(got)); changes != nil {
				t.Errorf("if this is meant, run 'make recorded'\n%s", changes)
			}
		})
	}
	if finished == len(scripts) {
		fields.keep(t, "fields.txt")
	}
}

func (s *session) play(t *testing.T, script *txtar.Archive) {
	files, err := txtar.FS(script)
	check(t, err)
	check(t, os.CopyFS(s.dir, files))
	s.sums = s.fileSums(t)
	for line := range strings.Lines(string(script.Comment)) {
		words, err := shlex.Split(line)
		check(t, err)
		if len(words) == 0 {
			continue
		}
		s.transcript.WriteString("$ " + line)
		s.run(t, words)
		sums := s.fileSums(t)
		for _, name := range slices.Sorted(maps.Keys(sums)) {
			if sums[name] != s.sums[name] {
				fmt.Fprintf(&s.transcript, "[wrote %s: %s]\n", name, sums[name])
			}
		}
		s.sums = sums
		s.transcript.WriteString("\n")
	}
}

// redirection takes a sign and the file after it out of a command's words.
func redirection(words []string, sign string) (rest []string, file string) {
	i := slices.Index(words, sign)
	if i < 0 {
		return words, ""
	}
	return slices.Concat(words[:i], words[i+2:]), words[i+1]
}

func (s *session) run(t *testing.T, words []string) {
	words, input := redirection(words, "<")
	words, output := redirection(words, ">")
	withStderr := words[len(words)-1] == "2>&1"
	if withStderr {
		words = words[:len(words)-1]
	}
	cmd := command(t, s.dir, words...)
	if input != "" {
		cmd.Stdin = strings.NewReader(read(t, filepath.Join(s.dir, input)))
	}
	o := finish(t, cmd)
	if output != "" {
		write(t, filepath.Join(s.dir, output), o.stdout)
	} else {
		s.transcript.WriteString(masked(o.stdout, s.dir))
	}
	if withStderr || o.status != 0 {
		fmt.Fprintf(&s.transcript, "[exit status %d]\n%s", o.status, masked(o.stderr, s.dir))
	}
	if slices.Contains(words, "--json") {
		subject := s.name + ": " + words[0]
		if words[0] == "cluster" || words[0] == "db" {
			subject += " " + words[1]
		}
		for values := json.NewDecoder(strings.NewReader(o.stdout)); values.More(); {
			var value any
			check(t, values.Decode(&value))
			s.fields.addJSON(subject, "", value)
		}
	}
}

// addJSON adds the path and type of each field in a decoded value.
func (f facts) addJSON(subject, path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			f.addJSON(subject, path+"."+name, field)
		}
	case []any:
		f.add(subject, path+" array")
		for _, element := range value {
			f.addJSON(subject, path+"[]", element)
		}
	case string:
		f.add(subject, path+" string")
	case float64:
		f.add(subject, path+" number")
	case bool:
		f.add(subject, path+" boolean")
	}
}

// fileSums hashes what repeats of each file. Databases and cluster folders are
// judged by what the commands read from them.
func (s *session) fileSums(t *testing.T) map[string]string {
	sums := map[string]string{}
	check(t, fs.WalkDir(os.DirFS(s.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.Contains(name, ".db") || strings.HasPrefix(name, "job") {
			return err
		}
		content, sum := read(t, filepath.Join(s.dir, name)), sha256.New()
		switch filepath.Ext(name) {
		case ".pdf":
			sums[name] = content[:len("%PDF")] // the rest has a date, and is compressed
			return nil
		case ".png":
			picture, err := png.Decode(strings.NewReader(content))
			if err != nil {
				return err
			}
			fmt.Fprint(sum, picture) // the pixels, however they were compressed
		default:
			fmt.Fprint(sum, masked(content, s.dir))
		}
		sums[name] = fmt.Sprintf("%x", sum.Sum(nil)[:6])
		return nil
	}))
	return sums
}

func TestFieldCheckFailsOnPurpose(t *testing.T) {
	fieldsOf := func(text string) facts {
		var value any
		check(t, json.Unmarshal([]byte(text), &value))
		f := facts{}
		f.addJSON("list", "", value)
		return f
	}
	before := fieldsOf(`{"designs": [{"k": 40, "id": "a"}]}`).String()
	for after, want := range map[string]string{
		`{"designs": [{"k": 48, "id": "b", "new": 1}]}`: "",
		`{"designs": [{"k": 40}]}`:                      "list: .designs[].id string",
		`{"designs": [{"k": "40", "id": "a"}]}`:         "list: .designs[].k number",
	} {
		if got := strings.Join(fieldsOf(after).lost(before), "; "); got != want {
			t.Errorf("in %s the check misses %q, want %q", after, got, want)
		}
	}
}
