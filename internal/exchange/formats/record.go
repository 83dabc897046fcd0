package formats

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/system"
)

// record is a row of a table of designs: the text of each field.
type record map[string]string

func (r record) named() (Named, error) {
	for field, cell := range r {
		isGap := slices.Contains([]string{"-", "na", "n/a", "nan", "null", "none"}, strings.ToLower(cell))
		if isGap && field != "name" && field != "note" {
			delete(r, field)
		}
	}
	named := Named{Name: r["name"], Note: r["note"]}
	var err error
	switch system := design.System(strings.ToLower(r["system"])); {
	case strings.HasPrefix(r["design"], "{"):
		named.Design, err = design.Parse([]byte(r["design"]))
	case system != "" && system != design.SystemTurbo:
		err = bad.Inputf("a design of system %q needs its design file in the column design", clip(r["system"]))
	default:
		named.Name = cmp.Or(named.Name, r["design"])
		named.Design, err = r.turbo()
	}
	if err == nil {
		named.Warnings, err = r.check(named.Design)
	}
	return named, err
}

func (r record) integer(field string, least int) (int, error) {
	if r[field] == "" {
		return 0, bad.Inputf("%s is empty", strings.ToUpper(field))
	}
	v, err := cellInteger(r[field], least)
	if err != nil {
		return 0, bad.Inputf("%s: %w", strings.ToUpper(field), err)
	}
	return v, nil
}

func (r record) turbo() (t design.Turbo, err error) {
	if t.K, err = r.integer("k", design.MinK); err != nil {
		return t, err
	}
	if t.K < design.MinK || t.K > design.MaxK {
		return t, t.Validate()
	}
	if t.Interleaver, err = r.interleaver(t.K); err != nil {
		return t, err
	}
	if t.Masks, err = r.masks(); err != nil {
		return t, err
	}
	if t.Component, err = r.component(len(t.Masks.Parity)); err != nil {
		return t, err
	}
	for len(t.Masks.Parity) < len(t.Component.Feedforward) && !r.hasMasks() {
		t.Masks.Parity = append(t.Masks.Parity, "1")
	}
	t.Termination = design.Termination(key(r["termination"]))
	if t.Termination == "" {
		t.Termination = design.TailBiting
		if r["f1"] != "" { // a QPP is LTE's, which has tails
			t.Termination = design.Tails
		}
	}
	return t, t.Validate()
}

func (r record) interleaver(k int) (il design.Interleaver, err error) {
	switch {
	case r["table"] != "":
		table, err := ParsePermutation([]byte(r["table"]), k, false)
		return design.FromTable(table), err
	case r["f1"] != "":
		f1, err1 := r.integer("f1", 0)
		f2, err2 := r.integer("f2", 0)
		return design.QPP(k, f1, f2), cmp.Or(err1, err2)
	}
	if il.P, err = r.integer("p", 0); err != nil {
		return il, err
	}
	if il.S, err = ParseInts(r["s"]); err != nil {
		return il, bad.Inputf("S: %w", err)
	}
	if r["q"] == "" {
		return il, nil
	}
	q, err := r.integer("q", 0)
	if err == nil && q != len(il.S) {
		err = bad.Inputf("Q is %d, but S has %d entries", q, len(il.S))
	}
	return il, err
}

func (r record) hasMasks() bool { return cmp.Or(r["x"], r["y"], r["y1"], r["w"], r["parity"]) != "" }

var (
	// A spreadsheet takes a mask for a number, and may add decimals to it...
	zeroDecimals = regexp.MustCompile(`^([01]+)\.0+$`)
	// ...or lose its digits.
	scientific = regexp.MustCompile(`^\d[.,]?\d*[eE]\+?\d+$`)
)

func parseMasks(cells ...string) ([]design.Mask, error) {
	var masks []design.Mask
	for _, cell := range cells {
		if scientific.MatchString(cell) {
			return nil, bad.Inputf("mask %q was turned into a number by a spreadsheet; "+
				"format the column as text and enter it again", cell)
		}
		mask, err := design.ParseMask(zeroDecimals.ReplaceAllString(cell, "$1"))
		if err != nil {
			return nil, err
		}
		masks = append(masks, mask)
	}
	return masks, nil
}

// masks reads x and one of three ways to give the parity masks: the lists
// parity and parity2; y1, y2, ... for the feedforward polynomials; or y and w,
// with y2 and w2 for encoder 2.
func (r record) masks() (design.Masks, error) {
	list := func(field string) []string {
		return strings.FieldsFunc(r[field], func(c rune) bool { return c == ',' || c == ';' })
	}
	var first, second []string
	switch {
	case r["parity"] != "":
		first, second = list("parity"), list("parity2")
	case r["y1"] != "" && r["feedforward"] == "" && r["y2"] != "":
		return design.Masks{}, bad.Inputf("y1 and y2 may be the masks of the two encoders or of two parity streams; " +
			"head them y and y2 for the encoders, or y and w for the streams")
	case r["y1"] != "":
		for i := 1; r["y"+strconv.Itoa(i)] != ""; i++ {
			first = append(first, r["y"+strconv.Itoa(i)])
		}
	default:
		first = []string{cmp.Or(r["y"], "1")}
		second = []string{cmp.Or(r["y2"], first[0])}
		if strings.Contains(r["w"]+r["w2"], "1") || len(Words(r["feedforward"])) == 2 {
			first, second = append(first, cmp.Or(r["w"], "0")), append(second, cmp.Or(r["w2"], r["w"], "0"))
		}
		if slices.Equal(first, second) {
			second = nil
		}
	}
	x, errX := parseMasks(cmp.Or(r["x"], "1"))
	parity, err1 := parseMasks(first...)
	parity2, err2 := parseMasks(second...)
	if err := cmp.Or(errX, err1, err2); err != nil {
		return design.Masks{}, err
	}
	return design.Masks{X: x[0], Parity: parity, Parity2: parity2}, nil
}

func (r record) component(parities int) (c design.Component, err error) {
	c = design.StandardComponent(min(max(parities, 1), 6))
	memory := c.Memory()
	if r["feedback"] != "" {
		if c.Feedback, err = design.ParsePolynomial(r["feedback"]); err != nil {
			return c, err
		}
	}
	if r["feedforward"] != "" || c.Memory() != memory {
		c.Feedforward = nil
	}
	for _, word := range Words(r["feedforward"]) {
		g, err := design.ParsePolynomial(word)
		if err != nil {
			return c, err
		}
		c.Feedforward = append(c.Feedforward, g)
	}
	return c, nil
}

var designID = regexp.MustCompile(`^[0-9a-f]{16}$`)

// check compares a design with what its row says of it. That catches the masks
// that a spreadsheet has changed.
func (r record) check(d design.Design) (warnings []string, err error) {
	const advice = "a spreadsheet drops a mask's leading zeros and its digits after the 15th unless the column is text"
	mismatch, confirmable := r.wrongLength(d)
	if !confirmable {
		mismatch, confirmable = r.wrongRate(d)
	}
	t, isTurbo := system.Turbo(d, system.Plain)
	switch {
	case mismatch != "" && r.hasMasks():
		return nil, bad.Inputf("the row says %s; check the masks: %s", mismatch, advice)
	case mismatch != "":
		warnings = append(warnings, "the row says "+mismatch+", as the row gives no masks x and y")
	case !confirmable && isTurbo && len(t.Masks.X) > 1 && len(t.Masks.Parity[0]) > 1 &&
		len(t.Masks.X) != len(t.Masks.Parity[0]):
		warnings = append(warnings, fmt.Sprintf("masks %s and %s differ in length, and no rate confirms them; %s",
			t.Masks.X, t.Masks.Parity[0], advice))
	}
	if changed := r.wrongID(d); changed != "" {
		warnings = append(warnings, "the row says "+changed)
	}
	return warnings, nil
}

// disagreements lists the fields n, rate and id that are not those of d.
func (r record) disagreements(d design.Design) []string {
	length, _ := r.wrongLength(d)
	rate, _ := r.wrongRate(d)
	return slices.DeleteFunc([]string{length, rate, r.wrongID(d)}, func(text string) bool { return text == "" })
}

func (r record) wrongLength(d design.Design) (mismatch string, given bool) {
	stated, err := r.integer("n", design.MinK)
	if _, n := d.Size(); err == nil && stated != n {
		mismatch = fmt.Sprintf("N=%d, but its design sends %d bits", stated, n)
	}
	return mismatch, err == nil
}

// wrongRate takes the nominal rate of the masks for right too.
func (r record) wrongRate(d design.Design) (mismatch string, given bool) {
	rate, _, err := design.ParseRate(r["rate"])
	if err == nil && !r.rateIs(rate, design.RateOf(d)) && !r.rateIs(rate, system.Of(d).NominalRate()) {
		mismatch = fmt.Sprintf("rate %s, but its design has rate %v", r["rate"], design.RateOf(d))
	}
	return mismatch, err == nil
}

func (r record) wrongID(d design.Design) string {
	if id := r["id"]; designID.MatchString(id) && id != d.ID() {
		return fmt.Sprintf("id %s, but it has been changed: its design is %s", id, d.ID())
	}
	return ""
}

// rateIs reports whether the row's rate is want, as far as its digits go.
func (r record) rateIs(stated, want design.Rate) bool {
	point := strings.IndexAny(r["rate"], ".,")
	if stated == want || point < 0 {
		return stated == want
	}
	value, err := strconv.ParseFloat(strings.Replace(r["rate"], ",", ".", 1), 64)
	digits := max(len(r["rate"])-point-1, 2)
	return err == nil && math.Abs(value-want.Float()) < math.Pow10(-min(digits, 6))
}
