package main

import (
	"bytes"
	"encoding/base64"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/internal/tooltest"
)

// between returns the text of a page between two marks.
func between(t *testing.T, page, from, to string) string {
	t.Helper()
	_, rest, found := strings.Cut(page, from)
	text, _, closed := strings.Cut(rest, to)
	if !found || !closed {
		t.Fatalf("the page has no %s", from)
	}
	return text
}

func reportIn(t *testing.T, folder, script string) string {
	t.Helper()
	tooltest.Run(t, folder, "bash", "-ec", "unset ARPSEARCH_DB\n"+script)
	page, err := os.ReadFile(filepath.Join(folder, "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

func TestReportsCommandsGiveTheSameReport(t *testing.T) {
	const name = `<script>it's $(a_b) & 50%`
	page := reportIn(t, t.TempDir(), `name=`+app.CommandLine([]string{name})+`
arpsearch name r1-167413:6:48:2/3 "$name"
arpsearch eval "$name" --exact --terms 2
arpsearch simulate "$name" --ebn0 2 --errors 7 --seed 5
arpsearch simulate lte:48:2/3 --esn0 3,5 --errors 5 --modulation qpsk --channel rayleigh --llr-bits 5 --stop agreement
arpsearch compare lte:48:2/3 "$name" --bler 0.05 --errors 10
arpsearch report lte:48:2/3 "$name" --title "$name" --bler 0.1`)
	for _, want := range []string{">&lt;script&gt;it&#39;s $(a_b) &amp; 50%</div></td>", "gain over the first", "finite-length limit", "--seed 5"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	if strings.Count(page, "<script") != 1 {
		t.Error("a name became a script")
	}

	folder := t.TempDir()
	designs, err := base64.StdEncoding.DecodeString(html.UnescapeString(between(t, page, "base64,", `"`)))
	if err != nil || !bytes.Contains(designs, []byte(`"designs"`)) {
		t.Fatalf("the download is %s, error %v", designs, err)
	}
	if err := os.WriteFile(filepath.Join(folder, "designs.json"), designs, 0o644); err != nil {
		t.Fatal(err)
	}
	again := reportIn(t, folder, html.UnescapeString(between(t, page, `<pre id="commands">`, "</pre>")))
	repeatIt := regexp.MustCompile(`(?s)<h2>Repeat it.*<h2>Error rates`)
	if first, second := repeatIt.ReplaceAllString(page, ""), repeatIt.ReplaceAllString(again, ""); first != second {
		t.Errorf("the tables or figures differ:\n%s\n%s", between(t, first, "<h1>", "<h2>Figures"), between(t, second, "<h1>", "<h2>Figures"))
	}
}
