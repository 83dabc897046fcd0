package published_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
)

func TestCatalogueRecordsAreSound(t *testing.T) {
	names := map[string]bool{}
	for _, r := range catalogue {
		k, _ := r.Design.Size()
		if err := metrics.Verify(r); err != nil || !r.Measured() || !strings.HasPrefix(r.Origin.Command, "arpsearch search ") {
			t.Errorf("%s: %v; found by %q", r.Name, err, r.Origin.Command)
		}
		sized, target, _ := published.CutTarget(strings.Replace(strings.TrimSuffix(r.Name, ":family"), ":lte:", ":", 1))
		if code, err := published.Lookup(r.Name); target.BLER > 0 && target.BLER != r.Needed.BLER ||
			r.Needed.Known() && (err != nil || code.Design.ID() != r.Design.ID()) {
			t.Errorf("%s needs %+v, and its name gives %+v, %v", r.Name, r.Needed, code, err)
		}
		if sized != fmt.Sprintf("catalogue:%d:%v", k, r.NominalRate()) || names[r.Name] {
			t.Errorf("%s is misnamed, or there twice", r.Name)
		}
		names[r.Name] = true
		if k > 48 {
			continue
		}
		again, err := dmin.Estimate(t.Context(), r.Design.(design.Turbo), dmin.Options{})
		if err != nil || again.Upper != r.Dmin.Upper || again.Multiplicity != r.Dmin.Multiplicity {
			t.Errorf("%s: measured %+v, %v; the catalogue has %+v", r.Name, again, err, r.Dmin)
		}
	}
}

// rival returns the catalogue's design for a published code; for a member of a family,
// the member of the catalogue's family.
func rival(t *testing.T, code published.Code) metrics.Record {
	k, _ := code.Design.Size()
	name := fmt.Sprintf("catalogue:%d:%v", k, code.Rate)
	// At this one rate the catalogue's family is a unit short, and a design of its own stands in.
	if strings.HasPrefix(code.Section, "7.2") && name != "catalogue:4000:8/13" {
		name += ":family"
	}
	i := slices.IndexFunc(catalogue, func(r metrics.Record) bool { return r.Name == name || r.Name == name+":family" })
	if i < 0 {
		t.Fatalf("%s has no %s", code.Name, name)
	}
	return catalogue[i]
}

func TestAFamilyServesARateWithoutItsOwnDesign(t *testing.T) {
	if code, err := published.Lookup("catalogue:4000:0.5"); err != nil || code.Name != "catalogue:4000:1/2:family" {
		t.Errorf("got %s, %v", code.Name, err)
	}
}

var catalogue = published.Catalogue()

func TestCatalogueCoversThePapers(t *testing.T) {
	codes, _ := published.Table("r1-167414")
	for _, code := range codes {
		rival(t, code)
	}
}

func TestCatalogueIsNowhereWorse(t *testing.T) {
	codes, _ := published.Table("r1-167413")
	for _, code := range codes {
		ours, theirs := rival(t, code).Dmin, lightest[code.Name]
		if theirs[0] == 0 || ours.Upper < int(theirs[0]) || ours.Upper == int(theirs[0]) && ours.Multiplicity > theirs[1] {
			t.Errorf("%s has distance and multiplicity %v; the catalogue has %d and %d", code.Name, theirs, ours.Upper, ours.Multiplicity)
		}
	}
}

// lightest has the weight and the number of the lightest known codewords of each code.
// The number is 0 where the catalogue needs no tie-break.
var lightest = map[string][2]int64{
	"r1-167413:6:100:1/5":     {49, 150},
	"r1-167413:6:48:2/3":      {6, 24},
	"r1-167413:6:48:4/5":      {4, 204},
	"r1-167413:6:96:8/9":      {3, 36},
	"r1-167413:6:1504:2/3":    {20, 1316},
	"r1-167413:6:1504:4/5":    {11, 752},
	"r1-167413:6:1504:8/9":    {8, 1269},
	"r1-167413:6:6144:2/3":    {22, 0},
	"r1-167413:6:6144:4/5":    {13, 0},
	"r1-167413:6:8000:1/5":    {102, 0},
	"r1-167413:6:8000:8/9":    {8, 0},
	"r1-167413:7.1:6000:1/5":  {102, 0},
	"r1-167413:7.1:6000:1/3":  {57, 0},
	"r1-167413:7.1:6000:2/5":  {46, 0},
	"r1-167413:7.1:6000:1/2":  {32, 0},
	"r1-167413:7.1:6000:2/3":  {22, 0},
	"r1-167413:7.1:6000:3/4":  {15, 0},
	"r1-167413:7.1:6000:5/6":  {11, 0},
	"r1-167413:7.1:6000:8/9":  {8, 0},
	"r1-167413:7.1:8000:1/5":  {102, 0},
	"r1-167413:7.1:8000:1/3":  {58, 0},
	"r1-167413:7.1:8000:2/5":  {46, 0},
	"r1-167413:7.1:8000:1/2":  {33, 0},
	"r1-167413:7.1:8000:2/3":  {23, 0},
	"r1-167413:7.1:8004:3/4":  {15, 0},
	"r1-167413:7.1:8000:5/6":  {11, 0},
	"r1-167413:7.1:8000:8/9":  {8, 0},
	"r1-167413:7.2:96:8/23":   {20, 24},
	"r1-167413:7.2:96:4/11":   {19, 24},
	"r1-167413:7.2:96:8/21":   {17, 6},
	"r1-167413:7.2:96:2/5":    {16, 6},
	"r1-167413:7.2:96:8/19":   {15, 18},
	"r1-167413:7.2:96:4/9":    {14, 30},
	"r1-167413:7.2:96:8/17":   {13, 42},
	"r1-167413:7.2:96:1/2":    {11, 6},
	"r1-167413:7.2:96:8/15":   {10, 6},
	"r1-167413:7.2:96:4/7":    {9, 12},
	"r1-167413:7.2:96:8/13":   {8, 48},
	"r1-167413:7.2:96:2/3":    {6, 12},
	"r1-167413:7.2:96:8/11":   {5, 6},
	"r1-167413:7.2:96:4/5":    {4, 24},
	"r1-167413:7.2:96:8/9":    {3, 36},
	"r1-167413:7.2:4000:8/23": {47, 0},
	"r1-167413:7.2:4000:4/11": {46, 0},
	"r1-167413:7.2:4000:8/21": {44, 0},
	"r1-167413:7.2:4000:2/5":  {41, 0},
	"r1-167413:7.2:4000:8/19": {39, 0},
	"r1-167413:7.2:4000:4/9":  {36, 0},
	"r1-167413:7.2:4000:8/17": {33, 0},
	"r1-167413:7.2:4000:1/2":  {30, 0},
	"r1-167413:7.2:4000:8/15": {28, 250},
	"r1-167413:7.2:4000:4/7":  {25, 0},
	"r1-167413:7.2:4000:8/13": {22, 0},
	"r1-167413:7.2:4000:2/3":  {18, 0},
	"r1-167413:7.2:4000:8/11": {14, 0},
	"r1-167413:7.2:4000:4/5":  {11, 0},
	"r1-167413:7.2:4000:8/9":  {8, 750},
}

func TestADropInServesAnyRateOfLTE(t *testing.T) {
	for _, name := range []string{"lte:40", "lte:40:3/4:rv2"} {
		ours, err := published.Lookup("catalogue:" + name)
		lte, _ := published.Lookup(name)
		if err != nil || ours.Name != "catalogue:"+name || ours.Design.ID() == lte.Design.ID() {
			t.Fatalf("catalogue:%s gives %+v, %v", name, ours, err)
		}
		restored := ours.Design.(design.Turbo)
		restored.Interleaver = lte.Design.(design.Turbo).Interleaver
		if restored.ID() != lte.Design.ID() {
			t.Errorf("catalogue:%s differs from LTE in more than its interleaver", name)
		}
	}
}

func TestTheTableOfTheCatalogueHasThePapersEncoder(t *testing.T) {
	codes, err := published.Table("catalogue")
	if err != nil || len(codes) == 0 {
		t.Fatal(len(codes), err)
	}
	for _, code := range codes {
		if d := code.Design.(design.Turbo); d.Component.Feedforward[0] != 0o15 || d.RateMatching != nil {
			t.Errorf("a table would hide the polynomials or the rate matcher of %s", code.Name)
		}
	}
}
