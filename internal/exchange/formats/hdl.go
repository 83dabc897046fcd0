package formats

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// literals are the ways of Verilog and VHDL to write a number, each as its radix and its digits.
var literals = []*regexp.Regexp{
	regexp.MustCompile(`(?i)(?:\b\d+\s*)?'s?([bodh])\s*([0-9a-f_]+)\b`),
	regexp.MustCompile(`(?i)\b\d*u?([bodx])"([0-9a-f_]+)"`),
	regexp.MustCompile(`(?i)\b(2|8|10|16)#([0-9a-f_]+)#`),
}

var (
	isHDL = regexp.MustCompile(`(?im)^\s*(endmodule\b|(localparam|parameter)\b.*=|(constant|signal)\s+\w+\s*:|` +
		`(with\s+\w+\s+select|end\s+case)\b)|\d'[bodh][0-9a-f]`)
	hdlRemark = regexp.MustCompile(`(?s:/\*.*?\*/)|//.*|--.*`)
	bitString = regexp.MustCompile(`"([01_]+)"`)
	// to_unsigned(15, 5) and its kin give a number its width, and a cast only its type.
	sized = regexp.MustCompile(`(?i)\b(?:to_unsigned|conv_unsigned|conv_std_logic_vector)\s*\(\s*(\d+)\s*,[^()]*\)`)
	cast  = regexp.MustCompile(`(?i)\b(?:std_logic_vector|unsigned)'?\s*\(\s*(\d+)\s*\)`)

	vhdlConstant = regexp.MustCompile(`(?i)\b(?:constant|signal)\s+(\w+)\s*:\s*(\w+)([^;]*?):=\s*\(([^;]*)\)\s*;`)
	// A Verilog array has its range after its name; a concatenation has none.
	verilogConstant = regexp.MustCompile(`(\w+)\s*(\[[^\]]*\])?\s*=\s*'?\s*\{([^;{}]*)\}\s*;`)
	descending      = regexp.MustCompile(`(?i)\bdownto\b|:\s*[01]\s*\]`)
	unitName        = regexp.MustCompile(`(?i)\b(?:module|entity)\s+(\w+)`)
)

// statements each store one word: in an array, or as an arm of a case.
var statements = []*regexp.Regexp{
	regexp.MustCompile(`(?P<name>\w+)\s*[\[(]\s*(?P<address>\d+)\s*[\])]\s*[<:]?=\s*(?P<word>\d+)\s*;`),
	regexp.MustCompile(`\b(?P<address>\d+)\s*(?::|=>)\s*(?:begin\s+)?(?P<name>\w+)\s*[<:]?=\s*(?P<word>\d+)\s*;`),
	regexp.MustCompile(`(?i)\b(?P<word>\d+)\s+when\s+(?P<address>\d+)\s*[,;](?P<name>)`),
}

// inDecimal strips Verilog or VHDL of its comments, and writes its numbers in decimal.
func inDecimal(source string) string {
	rewrite := func(literal *regexp.Regexp, radixOf func(match []string) int) {
		source = literal.ReplaceAllStringFunc(source, func(text string) string {
			m := literal.FindStringSubmatch(text)
			v, err := strconv.ParseUint(strings.ReplaceAll(m[len(m)-1], "_", ""), radixOf(m), 31)
			if err != nil {
				return text
			}
			return " " + strconv.FormatUint(v, 10)
		})
	}
	source = hdlRemark.ReplaceAllString(source, " ")
	for _, literal := range literals {
		rewrite(literal, func(m []string) int { return radixes[strings.ToLower(m[1])] })
	}
	rewrite(bitString, func([]string) int { return 2 })
	return cast.ReplaceAllString(sized.ReplaceAllString(source, "$1"), "$1")
}

// listsOfHDL returns the tables that Verilog or VHDL defines, or nothing for another text.
func listsOfHDL(text string) (lists []list, err error) {
	if !isHDL.MatchString(text) {
		return nil, nil
	}
	source := inDecimal(text)
	if m := benchARP.FindStringSubmatch(source); m != nil {
		return listOfBench(m, source)
	}
	unit := ""
	if m := unitName.FindStringSubmatch(source); m != nil {
		unit = m[1] + "."
	}
	add := func(name string, r rom) {
		if len(r.words) < design.MinK {
			return
		}
		table, tableErr := r.table()
		if tableErr != nil {
			err = cmp.Or(err, bad.Inputf("in %s: %w", clip(unit+name), tableErr))
			return
		}
		lists = append(lists, list{unit + name, table})
	}
	for _, m := range vhdlConstant.FindAllStringSubmatch(source, -1) {
		indices := m[3]
		if !strings.Contains(indices, "(") {
			declared := regexp.MustCompile(`(?i)\btype\s+` + m[2] + `\s+is\s+array\s*\([^;]*?\)\s*of\b`)
			indices = declared.FindString(source)
		}
		add(m[1], aggregate(m[4], descending.MatchString(firstRange(indices))))
	}
	for _, m := range verilogConstant.FindAllStringSubmatch(source, -1) {
		r := aggregate(m[3], descending.MatchString(m[2]))
		if m[2] == "" {
			r.err = bad.Inputf("a concatenation may be indexed from either end; make it an array, as in pi [0:K-1]")
		}
		add(m[1], r)
	}
	names, memories := storedWords(source)
	for _, name := range names {
		add(name, *memories[name])
	}
	switch {
	case lists != nil:
		return lists, nil
	case err == nil && strings.Trim(source, "0123456789,; \t\n") == "":
		r := aggregate(strings.Join(Words(source), ","), false)
		table, err := r.table()
		return []list{{"the list", table}}, err
	}
	return nil, err
}

// firstRange cuts a declaration after its first pair of brackets, which may hold others.
func firstRange(declaration string) string {
	depth := 0
	for i, r := range declaration {
		switch r {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return declaration[:i]
			}
		}
	}
	return declaration
}

// aggregate reads the elements of an array, which have their addresses or follow its range.
func aggregate(elements string, descends bool) (r rom) {
	all := strings.Split(elements, ",")
	if descends {
		slices.Reverse(all)
	}
	for _, element := range all {
		parts := strings.Fields(strings.NewReplacer("=>", " ", ":", " ").Replace(element))
		switch {
		case len(parts) == 0 || strings.EqualFold(parts[0], "others") || parts[0] == "default":
		case len(parts) == 2:
			r.next = r.number(parts[0], 10)
			r.put(parts[1], 10)
		default:
			r.put(strings.Join(parts, " "), 10)
		}
	}
	return r
}

// storedWords gathers the statements that store a word, by the name that they store to.
func storedWords(source string) (names []string, memories map[string]*rom) {
	memories = map[string]*rom{}
	for _, statement := range statements {
		for _, m := range statement.FindAllStringSubmatch(source, -1) {
			name := cmp.Or(m[statement.SubexpIndex("name")], "the selection")
			if memories[name] == nil {
				names, memories[name] = append(names, name), new(rom)
			}
			r := memories[name]
			r.next = r.number(m[statement.SubexpIndex("address")], 10)
			r.put(m[statement.SubexpIndex("word")], 10)
		}
	}
	return names, memories
}

var benchARP = regexp.MustCompile(`_((?:de)?interleaver)(?:_x\d+)?_bench;\s*` +
	`localparam \[63:0\] K = (\d{1,6}), P = (\d{1,6}), Q = ([1-9]\d{0,5})\b`)

// listOfBench reads our own Verilog, whose bench has the P and S that it holds the generator to.
func listOfBench(m []string, source string) ([]list, error) {
	var r rom
	k, p, q := r.number(m[2], 10), r.number(m[3], 10), r.number(m[4], 10)
	_, memories := storedWords(source)
	shifts := memories["S"]
	if shifts == nil || shifts.err != nil || len(shifts.words) != q {
		return nil, bad.Inputf("the bench does not give each of the %d entries of S once", q)
	}
	for i := range k {
		r.put(strconv.Itoa((p*i+shifts.words[i%q])%k), 10)
	}
	table, err := r.table()
	return []list{{m[1], table}}, err
}
