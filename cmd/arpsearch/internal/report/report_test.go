package report

import (
	"bytes"
	"encoding/json"
	"html"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/internal/tooltest"
)

const tag = "<script>document.title='run'</script>"

func sample(t *testing.T) []byte {
	r := Report{
		Title: tag, Summary: tag, Origins: []string{tag}, Commands: []string{"arpsearch name 1 '" + tag + "'"},
		Tables: []Table{{Title: tag, Header: []string{"name", "dmin", "rate", "BLER"}, Notes: []string{tag}, Rows: [][]string{
			{"=1+1", "10", "4/5", "1.0e-02"},
			{tag, "-", "1/3", "<3.7e-03"},
			{"a_b & 50%", "<=9", "8/23", "9.0e-04"},
		}}},
		Appendix: []Table{{Header: []string{"S", "mask"}, Rows: [][]string{{strings.Repeat("1234 ", 64), strings.Repeat("10", 128)}}}},
		Figures:  []Figure{{tag, plot.Spectrum([]plot.Terms{{Label: tag, Terms: []plot.Term{{Weight: 9, Count: 3, Exact: true}}}})}},
		Files:    []File{{"designs.json", []byte(tag)}},
	}
	var page bytes.Buffer
	if err := r.Write(&page); err != nil {
		t.Fatal(err)
	}
	return page.Bytes()
}

func TestPageIsSelfContainedAndNamesStayText(t *testing.T) {
	page := string(sample(t))
	if strings.Count(page, "<script") != 1 || !strings.Contains(page, "a_b &amp; 50%") {
		t.Errorf("a name became markup in\n%s", page)
	}
	for _, link := range regexp.MustCompile(`(?:src|href)="[^"]*|url\(|@import`).FindAllString(page, -1) {
		if !strings.HasPrefix(link, `href="data:`) {
			t.Errorf("the page refers to %s", link)
		}
	}
}

// driver opens the report unchanged in a frame, clicks its headings, and prints
// what it sees.
const driver = `<script>
function look(page) {
  const sortBy = column => {
    page.querySelectorAll("th button")[column].click();
    return [...page.querySelector("tbody").rows].map(row => row.cells[0].textContent);
  };
  document.getElementById("seen").textContent = JSON.stringify([
    [page.title, [...page.querySelectorAll("figure svg text")].pop().textContent],
    sortBy(1), sortBy(1), sortBy(2), sortBy(3), sortBy(0).slice(-1),
    [...page.querySelectorAll("html, .scroll")].filter(box => box.scrollWidth > box.clientWidth).map(box => box.tagName)]);
}
</script>
<pre id="seen"></pre><iframe width="1200" src="report.html" onload="look(this.contentDocument)"></iframe>`

func TestChromiumOpensAndSorts(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string][]byte{"report.html": sample(t), "driver.html": []byte(driver)} {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --allow-file-access-from-files --dump-dom")
	if os.Geteuid() == 0 { // Chromium's sandbox refuses root
		args = append(args, "--no-sandbox")
	}
	dom := tooltest.Run(t, folder, "chromium", append(args, "--user-data-dir="+t.TempDir(), "file://"+filepath.Join(folder, "driver.html"))...)
	_, text, _ := strings.Cut(dom, `<pre id="seen">`)
	text, _, _ = strings.Cut(text, "</pre>")
	var seen [][]string
	if err := json.Unmarshal([]byte(html.UnescapeString(text)), &seen); err != nil {
		t.Fatalf("%v in\n%s", err, dom)
	}
	want := [][]string{
		{tag, tag},
		{"a_b & 50%", "=1+1", tag}, // 9 before 10, and the gap last
		{"=1+1", "a_b & 50%", tag}, // a second click turns the order, and the gap stays last
		{tag, "a_b & 50%", "=1+1"},
		{"a_b & 50%", tag, "=1+1"},
		{"a_b & 50%"},
		{}, // nothing is cut off
	}
	if !reflect.DeepEqual(seen, want) {
		t.Errorf("saw %q\nwant %q", seen, want)
	}
}
