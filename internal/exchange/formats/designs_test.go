package formats

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

var paper48 = design.Turbo{
	K: 48, Component: design.StandardComponent(1), Termination: design.TailBiting,
	Interleaver: design.Interleaver{P: 17, S: []int{7, 5, 43, 9, 15, 13, 35, 1}},
	Masks:       design.Masks{X: "01111110", Parity: []design.Mask{"11000001"}},
}

const s48 = "7 5 43 9 15 13 35 1"

func designForms() map[string]string {
	file, _ := json.Marshal(paper48)
	const row = "48,17," + s48 + ",01111110,11000001"
	return map[string]string{
		"design file":            string(file),
		"list output":            `{"designs": [` + string(file) + "]}",
		"JSON array":             "[" + string(file) + "]",
		"edited JSON":            "```json\n// mine\n" + strings.NewReplacer(`"k":48`, `"k":48.0`, `"p":17`, `"p":"17" /* prime */`, `"turbo"`, `"Turbo"`, "1]", "1,]").Replace(string(file)) + "\n```",
		"total row":              "name,k,p,s,x,y\na," + row + "\nTotal,48,17,,,",
		"plain":                  "k,p,s,x,y\n" + row,
		"BOM and CRLF":           "\ufeffK,P,S,X,Y\r\n" + row + "\r\n",
		"title and footer":       "Designs for K and P and S,,,,\n\nk,p,s,x,y\n,,,,\n# best\n" + row + "\nSource: a paper\n",
		"commented header":       "# k,p,s,x,y\n" + row,
		"semicolons":             "sep=;\nRate;K (bits);Q;P;S;Mask X;Mask Y\n0,667;48;8;17;(7, 5, 43, 9, 15, 13, 35, 1);0111 / 1110;1100 0001\n",
		"tabs":                   "k\tp\ts\tx\ty\tw\n48.0\t65\t7,5,−5,9,15,13,35,49\t'01111110\t=\"11000001\"\t0\n",
		"S in columns":           "k,p,S(0),S(1),S(2),S(3),S(4),S(5),S(6),S(7),S(8),x,y\n48,17,7,5,43,9,15,13,35,1,,01111110,11000001",
		"S columns in any order": "k;p;s8;s1;s2;s3;s4;s5;s6;s7;x;y\n48;17;1.009;7,0;5;43;9;15;13;35;01111110;11000001",
		"S spills over":          "k,x,y,p,s\n48,01111110,11000001,17,(7,5,43,9,15,13,35,1)",
		"Markdown":               "| K | P | S | X | Y |\n|--:|---|---|---|---|\n| 48 | 17 | " + s48 + " | 01111110 | 11000001 |\n",
		"spaces":                 "K  P  X  Y  S\n48 17 01111110 11000001 " + s48,
		"stale metrics":          "k,p,s,x,y,dmin,span\n" + row + ",99,99",
		"rate as a date":         "k,p,s,x,y,rate\n" + row + ",2-Mar",
	}
}

func TestEverySavedFormGivesTheSameDesign(t *testing.T) {
	for name, text := range designForms() {
		got, err := ParseDesigns([]byte(text))
		if err != nil || len(got) != 1 || got[0].Design.ID() != paper48.ID() || got[0].Warnings != nil {
			t.Errorf("%s: got %+v, error %v", name, got, err)
		}
	}
}

func TestDesignCellsRoundTrip(t *testing.T) {
	table, twoMasks, lte, low := paper48, paper48, paper48, paper48
	table.Interleaver = design.Interleaver{Table: rand.New(rand.NewPCG(1, 1)).Perm(48)}
	twoMasks.Masks.Parity2 = []design.Mask{"01"}
	lte.Termination, lte.Masks, lte.RateMatching = design.Tails, design.Masks{X: "1", Parity: []design.Mask{"1"}}, &design.RateMatching{Type: design.MatchLTE, N: 70}
	low.Component = design.Component{Feedback: 0o23, Feedforward: []design.Polynomial{0o35, 0o27, 0o31}}
	low.Masks = design.Masks{X: "0", Parity: []design.Mask{"1", "1", "10"}}
	designs := []design.Turbo{paper48, table, twoMasks, lte, low}
	names := []string{"=1+1", "<script>", "a_b & 50%", "'=quoted", "# 1, \"best\""}

	var file strings.Builder
	writer := csv.NewWriter(&file)
	writer.Write(append([]string{"name"}, DesignColumns...))
	for i, d := range designs {
		writer.Write(append([]string{CSVText(names[i])}, DesignCells(d)...))
	}
	writer.Flush()
	if !strings.Contains(file.String(), "\n'=1+1,") {
		t.Errorf("the formula is not marked as text in\n%s", &file)
	}
	got, err := ParseDesigns([]byte(file.String()))
	if err != nil || len(got) != len(designs) {
		t.Fatalf("got %d designs, error %v", len(got), err)
	}
	for i, named := range got {
		if named.Design.ID() != designs[i].ID() || named.Name != names[i] || named.Warnings != nil {
			t.Errorf("design %d came back as %+v", i, named)
		}
	}
}

func TestQPPTable(t *testing.T) {
	got, err := ParseDesigns([]byte("K,f1,f2\n40,3,10\n56,19,42\n\"6,144\",263,480\n"))
	if err != nil || len(got) != 3 {
		t.Fatalf("got %d designs, error %v", len(got), err)
	}
	if k, n := got[2].Design.Size(); k != 6144 || n != 18444 || !slices.Equal(got[0].Design.(design.Turbo).Permutation(), lte40) {
		t.Errorf("got K=%d, N=%d, %+v", k, n, got[0])
	}
}

func TestTableRefusalsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"k,rate,p,s,x,y\n48,2/3,17," + s48 + ",111111,11000001":    "line 2: the row says rate 2/3, but its design has rate 4/7",
		"k,n,p,s,x,y\n48,60,17," + s48 + ",1,1000":                 "says N=60, but its design sends 72 bits; check the masks: a spreadsheet drops",
		"k,p,s,x,y\n48,17," + s48 + ",1.11111E+15,1":               "turned into a number by a spreadsheet",
		"k,p,s,x,y\n48,17," + s48 + ",1,1\n\n48,17,0 1 1 1,1,1":    "line 4: P and S give no permutation: positions",
		"k,p,s,x,y\n48,17,7,5,43,9,15,13,35,1,1,1":                 "put a list such as S in quotes",
		"k,p,s,x,y\n48,17," + s48:                                  `ends before its column "y"`,
		"k,q,p,s\n48,4,17," + s48:                                  "Q is 4, but S has 8 entries",
		"k,p,s\n,17," + s48:                                        "K is empty",
		"k,p,s0,s1,s2\n48,17,0,,4":                                 "S has no entry before S(2)",
		"k,p,s\n56,3,0":                                            "7 divides K",
		"k,f1,f2\n2000000000,3,10":                                 "K must be 16 to 262144",
		"k,p,s\n48,17," + strings.Repeat("0 ", design.MaxPeriod+1): "Q must be 1 to 256",
		"k,p,s,feedback,feedforward\n48,17,0,45,73":                "memory must be 2 to 4",
		"k,p,s,P\n48,17,0,19":                                      "both give p",
		"k,p,s,y1,y2\n48,17,0,10,01":                               "two encoders or of two parity streams",
		"k,p,s\n":                                                  "lists no design",
		"{\n\"k\": 48,\np: 1}":                                     "not valid JSON: line 3",
		`{"designs": []}`:                                          "lists no design",
		Join(lte40, " "):                                           "--interleaver",
	} {
		if _, err := ParseDesigns([]byte(text)); !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: error %v, want one with %q", text, err, want)
		}
	}
}

func TestTableWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"k,rate,p,s\n48,2/3,17," + s48:               "gives no masks",
		"k,p,s,pattern\n48,17," + s48 + ",1000":      `"pattern" looks like a mask`,
		"k,p,s,x,y\n48,17," + s48 + ",11111111,1000": "differ in length",
		"id,k,p,s\n0123456789abcdef,48,17," + s48:    "has been changed",
	} {
		if got, err := ParseDesigns([]byte(text)); err != nil || !strings.Contains(strings.Join(got[0].Warnings, "\n"), want) {
			t.Errorf("%.50q: got %+v, error %v", text, got, err)
		}
	}
}

func TestParseInts(t *testing.T) {
	for _, text := range []string{"0,73,-1,24", "(0, 73, −1, 24).", "S = [0 73 -1 24];", "{0; 73; –1; +24}"} {
		if got, err := ParseInts(text); err != nil || !slices.Equal(got, []int{0, 73, -1, 24}) {
			t.Errorf("%q: got %v, error %v", text, got, err)
		}
	}
	for _, text := range []string{"", "()", "1,2.5", "1,two", "1, ..., 4", "1, …, 4"} {
		if got, err := ParseInts(text); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%q: got %v, error %v", text, got, err)
		}
	}
}

func FuzzParseDesigns(f *testing.F) {
	for _, text := range designForms() {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		designs, err := ParseDesigns(data)
		if err != nil && !errors.Is(err, design.ErrInvalid) {
			t.Fatalf("not marked as bad input: %v", err)
		}
		for _, named := range designs {
			if err := named.Design.Validate(); err != nil {
				t.Fatalf("accepted an invalid design: %v", err)
			}
		}
	})
}

func FuzzCSVText(f *testing.F) {
	for _, text := range []string{"=1+1", "'=1", "'a", " @x", "-", ""} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cell := CSVText(text)
		if FromCSVText(cell) != text || strings.IndexAny(strings.TrimLeft(cell, " "), "=+-@\t\r") == 0 {
			t.Fatalf("%q became %q", text, cell)
		}
	})
}
