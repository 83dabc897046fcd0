package term

import (
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"
)

func written(t *testing.T, format Format, table Table) string {
	t.Helper()
	var b strings.Builder
	if err := Write(&b, format, table); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestCellsStayText(t *testing.T) {
	table := Table{Header: []string{"name", "dB"}}
	table.Add("=1+1", -1.5)
	table.Add("<script>|\x1b[2J", "<=11")
	table.Add("a_b & 50%", "-")
	for format, want := range map[Format]string{
		Text:     "name             dB\n=1+1           -1.5\n<script>| [2J  <=11\na_b & 50%         -\n",
		CSV:      "name,dB\n'=1+1,-1.5\n<script>|\x1b[2J,<=11\na_b & 50%,-\n",
		Markdown: "| name | dB |\n| --- | --: |\n| =1+1 | -1.5 |\n| &lt;script&gt;\\| \\[2J | <=11 |\n| a\\_b &amp; 50% | - |\n",
		LaTeX: `\begin{flushleft}
\begin{tabular}{lr}
\hline
name & dB \\
\hline
=1+1 & -1.5 \\
\textless{}script\textgreater{}\textbar{} {[}2J & $\le$11 \\
a\_b \& 50\% & - \\
\hline
\end{tabular}
\end{flushleft}
`,
	} {
		if got := written(t, format, table); got != want {
			t.Errorf("%s:\n%s\nwant:\n%s", format, got, want)
		}
	}
}

func TestTextWrapsAndLosesNothing(t *testing.T) {
	table := Table{Header: []string{"a", "b", "c"}, Notes: []string{strings.Repeat("note ", 50)}}
	table.Add(1, strings.Repeat("4709 ", 60), strings.Repeat("符", 90))
	text := written(t, Text, table)
	for line := range strings.SplitSeq(text, "\n") {
		if runewidth.StringWidth(line) > Width {
			t.Errorf("too wide: %s", line)
		}
	}
	if strings.Count(text, "4709") != 60 || strings.Count(text, "符") != 90 || strings.Count(text, "note") != 50 {
		t.Errorf("text was lost:\n%s", text)
	}
}
