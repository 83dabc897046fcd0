package formats

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// InverseMark stands in the comments of an export that holds the inverse of Pi.
const InverseMark = "the INVERSE of Pi"

// CouplesMark stands in the comments of an export of a double-binary code.
const CouplesMark = "Pi permutes the K/2 couples"

// rom is the words of a memory, by address.
type rom struct {
	words map[int]int
	next  int // the address of a word that is given none
	err   error
}

// put stores a word at the next address.
func (r *rom) put(digits string, radix int) {
	v := r.number(digits, radix)
	if old, taken := r.words[r.next]; taken && old != v && r.err == nil {
		r.err = bad.Inputf("address %d of the memory is given both %d and %d; a file holds one table", r.next, old, v)
	}
	if r.words == nil {
		r.words = map[int]int{}
	}
	r.words[r.next] = v
	r.next++
}

func (r *rom) number(digits string, radix int) int {
	v, err := strconv.ParseUint(strings.ReplaceAll(digits, "_", ""), radix, 31)
	if err != nil && r.err == nil {
		r.err = bad.Inputf("%q is not a position in radix %d", clip(digits), radix)
	}
	return int(v)
}

// table returns the permutation in the memory. Zeros may fill it up to a power of two.
func (r *rom) table() ([]int, error) {
	if r.err != nil {
		return nil, r.err
	}
	first := 0
	if _, ok := r.words[0]; !ok {
		first = 1
	}
	values := make([]int, len(r.words))
	for i := range values {
		var ok bool
		if values[i], ok = r.words[first+i]; !ok {
			return nil, bad.Inputf("the memory has no word at address %d", first+i)
		}
	}
	if n := len(values); n > design.MinK && n&(n-1) == 0 {
		// The largest position tells the length of a table that counts from 0.
		k := min(slices.Max(values)+1, n)
		if slices.Contains(values[:k], 0) && !slices.ContainsFunc(values[k:], func(v int) bool { return v != 0 }) {
			values = values[:k]
		}
	}
	return zeroBased(values)
}

// radixes has the names of .coe files, .mif files, Verilog and VHDL.
var radixes = map[string]int{
	"2": 2, "8": 8, "10": 10, "16": 16, "bin": 2, "oct": 8, "dec": 10, "uns": 10, "hex": 16,
	"b": 2, "o": 8, "d": 10, "h": 16, "x": 16,
}

// radixOf returns the radix that a file sets by the given pattern, or otherwise.
func radixOf(setting *regexp.Regexp, text string, otherwise int) (int, error) {
	m := setting.FindStringSubmatch(text)
	if m == nil {
		return otherwise, nil
	}
	if radix := radixes[strings.ToLower(m[1])]; radix != 0 {
		return radix, nil
	}
	return 0, bad.Inputf("the radix %q is unknown; use 2, 8, 10 or 16", clip(m[1]))
}

var (
	coeVector = regexp.MustCompile(`(?im)(?:^|\w;)\s*(?:memory_initialization_vector|coefdata)\s*=([^;]*)`)
	coeRadix  = regexp.MustCompile(`(?im)^\s*(?:memory_initialization_)?radix\s*=\s*(\w+)`)
	coeRemark = regexp.MustCompile(`(?m)^\s*;.*`)
)

// readCOE reads Xilinx's coefficient file. In it a semicolon ends a statement and starts a comment.
func readCOE(text string) (r rom) {
	radix, err := radixOf(coeRadix, text, 0)
	if r.err = err; radix == 0 && err == nil {
		r.err = bad.Inputf("the .coe file has no memory_initialization_radix")
	}
	for _, word := range Words(coeVector.FindStringSubmatch(text)[1]) {
		r.put(word, radix)
	}
	return r
}

var (
	mifRemark       = regexp.MustCompile(`--.*|%[^%]*%`)
	mifContent      = regexp.MustCompile(`(?is)\bcontent\s+begin\b(.*?)(\bend\s*;|$)`)
	mifAddressRadix = regexp.MustCompile(`(?i)\baddress_radix\s*=\s*(\w+)`)
	mifDataRadix    = regexp.MustCompile(`(?i)\bdata_radix\s*=\s*(\w+)`)
)

// readMIF reads Intel's memory initialization file, whose radixes are hexadecimal unless it says so.
func readMIF(text string) (r rom) {
	addressRadix, err := radixOf(mifAddressRadix, text, 16)
	if err != nil {
		return rom{err: err}
	}
	dataRadix, err := radixOf(mifDataRadix, text, 16)
	if err != nil {
		return rom{err: err}
	}
	content := mifContent.FindStringSubmatch(text)
	if content[2] == "" {
		return rom{err: bad.Inputf("the .mif file is cut off: its content has no END")}
	}
	for statement := range strings.SplitSeq(content[1], ";") {
		address, data, _ := strings.Cut(statement, ":")
		address = strings.Trim(address, "[] \t\n")
		first, _, isRange := strings.Cut(address, "..")
		if address == "" || isRange && strings.Trim(data, "0 \t\n") == "" {
			continue // zeros fill what the table leaves free
		}
		r.next = r.number(strings.TrimSpace(first), addressRadix)
		for _, word := range Words(data) {
			r.put(word, dataRadix)
		}
	}
	return r
}

var (
	memWords  = regexp.MustCompile(`^(\s|,|@?[0-9a-fA-F_])*$`)
	hexLetter = regexp.MustCompile(`[a-fA-F]`)
)

// readMem reads the file of $readmemh or $readmemb, without its comments. Only one
// radix can give a permutation of 16 or more positions, so it tries each.
// It reports false if the text may as well be something else.
func readMem(text string) (table []int, isMem bool, err error) {
	if !memWords.MatchString(text) {
		return nil, false, nil
	}
	words, lettered := Words(text), len(hexLetter.FindAllStringIndex(text, -1))
	for _, radix := range []int{16, 2, 8} {
		var r rom
		for _, word := range words {
			if address, ok := strings.CutPrefix(word, "@"); ok {
				r.next = r.number(address, 16)
			} else {
				r.put(word, radix)
			}
		}
		table, radixErr := r.table()
		if radixErr == nil {
			return table, true, nil
		}
		// Of a damaged file, the error that helps is the one in its own radix.
		if radix == 16 && 8*lettered >= len(words) || radix == 2 && r.err == nil {
			err = bad.Inputf("read in radix %d, %w", radix, radixErr)
		}
	}
	return nil, err != nil && len(words) >= design.MinK, err
}

// listsOfHardware returns the table in a file for a hardware tool, or in the drawing of a
// correlation graph. It returns nothing for any other text.
func listsOfHardware(text string) (lists []list, err error) {
	var r rom
	coe, mif := coeRemark.ReplaceAllString(text, ""), mifRemark.ReplaceAllString(text, " ")
	switch {
	case graphStart.MatchString(text):
		r = readGraph(text)
	case coeVector.MatchString(coe):
		r = readCOE(coe)
	case mifContent.MatchString(mif):
		r = readMIF(mif)
	default:
		return listsOfHDL(text)
	}
	table, err := r.table()
	return []list{{"the memory", table}}, err
}

var (
	graphStart = regexp.MustCompile(`(?m)^graph correlation \{`)
	graphEdge  = regexp.MustCompile(`(\d+) -- \d+`)
)

// readGraph reads our drawing of the correlation graph, whose second set of edges follows Pi.
func readGraph(text string) (r rom) {
	_, interleaved, _ := strings.Cut(text[graphStart.FindStringIndex(text)[1]:], "edge [")
	for _, edge := range graphEdge.FindAllStringSubmatch(interleaved, -1) {
		r.put(edge[1], 10)
	}
	return r
}
