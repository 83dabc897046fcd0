// Package formats reads permutations and designs as people save them: from
// MATLAB, NumPy, spreadsheets, source code and papers.
//
// It is lenient about form and strict about meaning. A file that can be taken
// in two ways is refused with the cause, never guessed at.
package formats

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// MaxFileSize is the limit on a design or table file, in bytes.
const MaxFileSize = 16 << 20

// ReadFile returns the bytes of a file, or of standard input for "-". It
// refuses more than MaxFileSize without reading the rest.
func ReadFile(path string) ([]byte, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, bad.Inputf("%w", err)
		}
		defer file.Close()
	}
	data, err := ReadAll(file)
	if _, hasName := errors.AsType[*fs.PathError](err); hasName {
		return nil, err
	}
	return data, inFile(path, err)
}

// ReadAll is ReadFile for a stream.
func ReadAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxFileSize+1))
	if err != nil {
		return nil, bad.Inputf("%w", err)
	}
	if len(data) > MaxFileSize {
		return nil, bad.Inputf("the file is larger than the limit of %d MiB", MaxFileSize>>20)
	}
	return data, nil
}

// inFile puts the file's name before a reader's error.
func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	if path == "-" {
		path = "standard input"
	}
	return bad.Inputf("%s: %w", path, err)
}

// binaryKinds are files that people mistake for text, with the way out.
var binaryKinds = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive, such as .xlsx, .ods or .npz; save the sheet as CSV, or the array as .npy"},
	{"\xd0\xcf\x11\xe0", "an .xls workbook; save the sheet as CSV"},
	{"MATLAB 5.0 MAT", "a binary MAT-file; save the table with writematrix or save -ascii"},
	{"MATLAB 7.3 MAT", "a binary MAT-file; save the table with writematrix or save -ascii"},
	{"\x1f\x8b", "compressed with gzip; unpack it first"},
	{"SQLite format 3", "a database; name it with --db"},
	{NPYMagic, "a NumPy array, which can hold a permutation but no design; give it as --interleaver FILE"},
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\x1a", "")

// Text decodes a text file to UTF-8 with "\n" line ends. It knows UTF-8,
// UTF-16, UTF-32 and, for anything else, Windows-1252.
func Text(data []byte) (string, error) {
	for _, kind := range binaryKinds {
		if bytes.HasPrefix(data, []byte(kind.magic)) {
			return "", bad.Inputf("the file is %s", kind.advice)
		}
	}
	decoded, err := encodingOf(data).NewDecoder().Bytes(data)
	decoded = bytes.TrimRight(decoded, "\x00")
	if err != nil || bytes.IndexByte(decoded, 0) >= 0 {
		return "", bad.Inputf("the file is binary, not text")
	}
	text := lineEnds.Replace(string(decoded))
	if strings.TrimSpace(text) == "" {
		return "", bad.Inputf("the file is empty")
	}
	return text, nil
}

func encodingOf(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), len(data) >= 4 && data[1] == 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 4 && data[0] == 0 && data[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		return encoding.Nop
	}
	return charmap.Windows1252
}

// clip shortens a piece of a file for a message.
func clip(text string) string {
	const most = 40
	text = strings.TrimSpace(text)
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "..."
}
