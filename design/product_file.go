package design

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// productFields is what a design file says of a product code, after its header.
type productFields struct {
	Rows        LineCode `json:"rows"`
	Columns     LineCode `json:"columns"`
	StuffUnsent int      `json:"stuff_unsent"`
	StuffSent   int      `json:"stuff_sent"`
	Punctured   int      `json:"punctured"`
	CRC         CRC      `json:"crc,omitempty"`
}

// MarshalJSON implements Design. It fails on an invalid design.
func (p Product) MarshalJSON() ([]byte, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		header
		productFields
	}{headerOf(p), productFields(p)})
}

func parseProduct(data []byte) (Product, error) {
	var file struct {
		K *int `json:"k"`
		productFields
	}
	if err := decode(data, &file); err != nil {
		return Product{}, err
	}
	p := Product(file.productFields)
	if p.Rows == (LineCode{}) || p.Columns == (LineCode{}) {
		return Product{}, bad.Inputf(`the design file of a product code needs "rows" and "columns", ` +
			`such as {"n": 32, "k": 26}`)
	}
	if k, _ := p.Size(); file.K != nil && *file.K != k {
		return Product{}, bad.Inputf(`the design file has "k": %d, but %v x %v with stuffing %d+%d carries %d bits`,
			*file.K, p.Rows, p.Columns, p.StuffUnsent, p.StuffSent, k)
	}
	return p, nil
}

// String returns the notation that ParseProduct reads.
func (p Product) String() string {
	text := p.Rows.notation() + "x" + p.Columns.notation()
	if p.StuffUnsent+p.StuffSent > 0 {
		text += fmt.Sprintf(":%d+%d", p.StuffUnsent, p.StuffSent)
	}
	if p.Punctured > 0 {
		text += fmt.Sprintf(":p%d", p.Punctured)
	}
	if p.CRC != 0 {
		text += ":crc" + p.CRC.String()
	}
	return text
}

// notation spells out T and Extended where K/N would name another code.
func (c LineCode) notation() string {
	switch strongest, _ := strongestLine(c.N, c.K); {
	case c == strongest:
		return c.String()
	case c.Extended:
		return fmt.Sprintf("%vt%d", c, c.T)
	}
	return fmt.Sprintf("%vt%du", c, c.T)
}

var productNotation = regexp.MustCompile(
	`^(\d+/\d+)(?:t(\d)(u?))?x(\d+/\d+)(?:t(\d)(u?))?(?::(\d{1,9})(?:\+(\d{1,9}))?)?(?::p(\d{1,9}))?(?::crc(.*))?$`)

// ParseProduct reads and validates the notation
//
//	K1/N1xK2/N2[:UNSENT[+SENT]][:pPUNCTURED][:crcPOLYNOMIAL]
//
// as in "21/27x21/32:16+1", the row code first. K/N is the code of
// NewLineCode; "K/Nt1" is the extended code that corrects one error, and
// "K/Nt1u" the unextended one.
func ParseProduct(text string) (Product, error) {
	m := productNotation.FindStringSubmatch(strings.ToLower(strings.NewReplacer(" ", "", "×", "x").Replace(text)))
	if m == nil {
		return Product{}, bad.Inputf("product code %q is not of the form "+
			"K1/N1xK2/N2[:UNSENT+SENT][:pPUNCTURED][:crcPOLYNOMIAL], such as 21/27x21/32:16+1", text)
	}
	number := func(digits string) int { v, _ := strconv.Atoi(digits); return v }
	p := Product{StuffUnsent: number(m[7]), StuffSent: number(m[8]), Punctured: number(m[9])}
	var err error
	for i, c := range []*LineCode{&p.Rows, &p.Columns} {
		if *c, err = ParseLineCode(m[1+3*i]); err != nil {
			return Product{}, err
		}
		if t := m[2+3*i]; t != "" {
			c.T, c.Extended = number(t), m[3+3*i] == ""
		}
	}
	if strings.Contains(m[0], ":crc") {
		if p.CRC, err = ParseCRC(m[10]); err != nil {
			return Product{}, err
		}
	}
	return p, p.Validate()
}
