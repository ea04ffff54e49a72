package source

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\ufeff"
	dosEndOfFile  = "\x1a"
)

func (f *File) decode(data []byte) (err error) {
	if isBinaryDIMACS(data) {
		return f.Errorf(0, `the binary form of DIMACS is not supported: write the graph as text, with a line "e A B" for each edge`)
	}
	if wide := wideEncoding(data); wide != nil {
		if data, err = wide.NewDecoder().Bytes(data); err != nil || bytes.ContainsRune(data, utf8.RuneError) {
			return f.Errorf(0, "the file looks like UTF-16 or UTF-32 text, but is cut short or damaged")
		}
	}
	f.Text = bytes.TrimRight(bytes.TrimLeft(data, byteOrderMark), dosEndOfFile)
	if bytes.IndexByte(f.Text, '\r') >= 0 {
		f.Text = unixLineEnds(f.Text)
	}
	if at := bytes.IndexByte(f.Text, 0); at >= 0 {
		return f.Errorf(f.LineAt(at), "a NUL byte: this is not a text file")
	}
	if !utf8.Valid(f.Text) {
		if err := f.decodeCodePage(); err != nil {
			return err
		}
	}
	if len(bytes.TrimSpace(f.Text)) == 0 {
		return f.Errorf(0, "the file is empty")
	}
	return nil
}

// isBinaryDIMACS looks for a line with the length of a preamble, and then that preamble with its "p" line.
// The bits that follow may happen to be valid text, so they cannot decide.
func isBinaryDIMACS(data []byte) bool {
	const longestLength = 12
	line, _, found := bytes.Cut(data[:min(len(data), longestLength)], []byte("\n"))
	length, err := strconv.Atoi(string(bytes.TrimSpace(line)))
	if !found || err != nil || length < 0 {
		return false
	}
	rest := data[len(line):]
	preamble := rest[:min(len(rest), length)]
	return bytes.Contains(preamble, []byte("\np edge")) || bytes.Contains(preamble, []byte("\np col"))
}

// wideEncoding goes by the byte-order mark, or else by the zero bytes of a first character that is ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch start := string(data[:4]); {
	case start == "\xff\xfe\x00\x00", start[0] != 0 && start[1:] == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start == "\x00\x00\xfe\xff", start[3] != 0 && start[:3] == "\x00\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case start[:2] == "\xff\xfe", start[0] != 0 && start[1] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case start[:2] == "\xfe\xff", start[0] == 0 && start[1] != 0:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

// unixLineEnds rewrites CRLF, a lone CR, and the CR CR LF of a twice-converted file, in place.
func unixLineEnds(text []byte) []byte {
	out := text[:0]
	for {
		line, rest, found := bytes.Cut(text, []byte{'\r'})
		out, text = append(out, line...), rest
		if !found {
			return out
		}
		if !bytes.HasPrefix(rest, []byte("\n")) && !bytes.HasPrefix(rest, []byte("\r\n")) {
			out = append(out, '\n')
		}
	}
}

func (f *File) decodeCodePage() (err error) {
	line := f.LineAt(firstInvalid(f.Text))
	page := encoding.Encoding(charmap.Windows1252)
	if declared := declaredEncoding(f.Text); declared == "" || strings.HasPrefix(simplify(declared), "utf") {
		f.Warnf(line, "the text is not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8")
	} else if page = codePage(declared); page == nil {
		return f.Errorf(1, "the encoding %s is not supported: save the file as UTF-8", Quote(declared))
	}
	if f.Text, err = page.NewDecoder().Bytes(f.Text); err != nil {
		return f.Errorf(line, "cannot decode the text: %v", err)
	}
	// Bytes that the page lacks all decode alike, which could merge two names into one.
	if at := bytes.IndexRune(f.Text, utf8.RuneError); at >= 0 {
		return f.Errorf(f.LineAt(at), "the text is neither UTF-8 nor %v: save it as UTF-8", page)
	}
	return nil
}

func firstInvalid(text []byte) int {
	at := 0
	for {
		r, size := utf8.DecodeRune(text[at:])
		if r == utf8.RuneError && size <= 1 {
			return at
		}
		at += size
	}
}

// declaredEncoding returns the encoding that an XML declaration names.
func declaredEncoding(text []byte) string {
	declaration, _, _ := strings.Cut(strings.TrimSpace(string(text[:min(len(text), 200)])), "?>")
	_, value, found := strings.Cut(declaration, "encoding")
	if !found || !strings.HasPrefix(declaration, "<?xml") {
		return ""
	}
	value, _, _ = strings.Cut(strings.TrimLeft(strings.ReplaceAll(value, "'", `"`), `= "`), `"`)
	return value
}

func codePage(name string) encoding.Encoding {
	name = strings.Replace(simplify(name), "cp125", "windows125", 1)
	if name == "latin1" || name == "iso88591" || name == "usascii" {
		return charmap.Windows1252 // what editors really write under these names
	}
	for _, page := range charmap.All {
		if simplify(fmt.Sprint(page)) == name {
			return page
		}
	}
	return nil
}

func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}
