package format_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func packed(text string, packer func(io.Writer) io.WriteCloser) string {
	var out bytes.Buffer
	w := packer(&out)
	must(io.WriteString(w, text))
	return must(&out, w.Close()).String()
}

func gzipped(text string) string {
	return packed(text, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func xzipped(text string) string {
	return packed(text, func(w io.Writer) io.WriteCloser { return must(xz.WriterConfig{DictCap: 4096}.NewWriter(w)) })
}

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string { return must(e.NewEncoder().String(text)) }
}

func replacing(old, with string) func(string) string { return strings.NewReplacer(old, with).Replace }

var savings = map[string]func(string) string{
	"byte-order mark":    func(text string) string { return "\ufeff" + text },
	"UTF-16 LE":          encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16 BE":          encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
	"unmarked UTF-16 LE": encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
	"unmarked UTF-16 BE": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
	"UTF-32":             encoded(utf32.UTF32(utf32.BigEndian, utf32.UseBOM)),
	"CRLF":               replacing("\n", "\r\n"),
	"CR":                 replacing("\n", "\r"),
	"blank lines":        func(text string) string { return "\n" + strings.ReplaceAll(text, "\n", " \t\n\n") },
	"no last newline":    strings.TrimSpace,
	"last NUL":           func(text string) string { return strings.TrimSpace(text) + "\x00" },
	"last Ctrl-Z":        func(text string) string { return text + "\x1a" },
	"past one buffer":    func(text string) string { return strings.Repeat(" ", 64<<10-9) + text },
	"gzip":               gzipped,
	"xz":                 xzipped,
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for how, save := range savings {
		for _, s := range samples {
			opts := &format.Options{Format: s.format}
			want := read(t, s.text, opts)
			for _, r := range []io.Reader{strings.NewReader(save(s.text)), iotest.OneByteReader(strings.NewReader(save(s.text)))} {
				got, err := format.Read(t.Context(), r, opts)
				if err != nil {
					t.Errorf("%s %s, %s: %v", s.format, s.name, how, err)
				} else if diff := cmp.Diff(want, got, wcsptest.CmpOptions()); diff != "" {
					t.Errorf("%s %s, %s: %s", s.format, s.name, how, diff)
				}
			}
		}
	}
}

func TestLinesAreCountedWithAnyEnding(t *testing.T) {
	const blank = 100_000
	for _, end := range []string{"\n", "\r", "\r\n"} {
		_, err := format.Read(t.Context(), strings.NewReader("t 1 2 1 9"+strings.Repeat(end, blank)+"2 1 7"+end+"0 0"), nil)
		if at, ok := errors.AsType[*format.Error](err); !ok || at.Line != blank+1 {
			t.Errorf("with %q: %v, want line %d", end, err, blank+1)
		}
	}
}

func TestDamagedArchivesAreRefused(t *testing.T) {
	for _, whole := range []string{gzipped(samples[0].text), xzipped(samples[0].text)} {
		for n := range len(whole) {
			if _, err := format.Read(t.Context(), strings.NewReader(whole[:n]), &format.Options{Format: format.WCSP}); err == nil {
				t.Errorf("%d of the %d bytes of %.2q were accepted", n, len(whole), whole)
			}
		}
	}
}

func TestNamesChooseTheFormatAndTheEvidence(t *testing.T) {
	const network = "MARKOV 2 2 1 1 1 0 2 1 1"
	for _, test := range []struct{ name, text, evidenceName, evidence, costs string }{
		{"a.LG", network, "other.LG.evid", "1 0 0", "-1.0000000 -1.0000000"},
		{"a.Lg.GZ", gzipped(network), "a.Lg.evid", "1 0 0", "-1.0000000 -"},
		{"a.UAI", network, "a.UAI.evid", "1\n2 0 1 1 0", "- 0.0000000"},
		{"a.uai.xz", xzipped(network), "a.uai.xz.evid", "2\n0 1\n1 0", "- 0.0000000"},
		{"a.txt", network, "a.txt.evid", "0", "0.0000000 0.0000000"},
		{"a.uai", network, "a.uai.evid", "", "0.0000000 0.0000000"},
		{"a", network, "a.evid", "1\n0", "0.0000000 0.0000000"},
	} {
		files := fstest.MapFS{test.name: {Data: []byte(test.text)}, test.evidenceName: {Data: []byte(test.evidence)}}
		if p, err := format.ReadFS(t.Context(), files, test.name, nil); err != nil {
			t.Error(err)
		} else if got := costsOf(p); got != test.costs {
			t.Errorf("%s costs %s, want %s", test.name, got, test.costs)
		}
	}
}

func TestBadEvidence(t *testing.T) {
	for evidence, want := range map[string]string{
		"1 5 0":         "an observed variable is 5",
		"1 0 2":         "an observed value is 2",
		"2 0 0":         "announces 2 observations",
		"2 1 0 0 1 0 1": "several samples",
	} {
		_, err := format.Read(t.Context(), strings.NewReader("MARKOV 1 2 0"), &format.Options{Evidence: strings.NewReader(evidence)})
		wantError(t, err, "evidence:1: ", want)
	}
}

// inBlocks compresses a text in blocks of four bytes, and has those from the second on claim a dictionary.
func inBlocks(text string, dictionary byte) []byte {
	stream := []byte(packed(text, func(w io.Writer) io.WriteCloser {
		return must(xz.WriterConfig{DictCap: 4096, BlockSize: 4}.NewWriter(w))
	}))
	for _, at := range regexp.MustCompile("\x02\x00\x21\x01").FindAllIndex(stream, -1)[1:] {
		header := stream[at[0]:]
		header[4] = dictionary
		binary.LittleEndian.PutUint32(header[8:], crc32.ChecksumIEEE(header[:8]))
	}
	return stream
}

func TestXZDictionaryIsLimitedInEveryBlock(t *testing.T) {
	const small, huge = 2, 40 // 8 KiB and 4 GiB
	text := samples[0].text
	first := []byte(xzipped(text))
	first[bytes.Index(first, []byte("\x21\x01"))+2] = huge
	for _, stream := range [][]byte{first, inBlocks(text, huge), slices.Concat([]byte(xzipped("\n")), make([]byte, 8), first)} {
		if _, err := format.Read(t.Context(), bytes.NewReader(stream), nil); !errors.Is(err, format.ErrLimit) {
			t.Errorf("got %v, want ErrLimit", err)
		}
	}
	if got := costsOf(read(t, string(inBlocks(text[:20], small))+"\x00\x00\x00\x00"+xzipped(text[20:]), nil)); got != samples[0].costs {
		t.Errorf("in blocks and streams, the costs are %s", got)
	}
}

func TestBzip2(t *testing.T) {
	const clauses = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x8a\x96\x23\xb2\x00\x00\x02\xd8\x00\x00\x10\x40\x00\x62\x00\x20\x00\x21\x83\x41\x9a\x0b\x81\x1c\x5d\xc9\x14\xe1\x42\x42\x2a\x58\x8e\xc8"
	p, err := format.ReadFS(t.Context(), fstest.MapFS{"a.wcnf.BZ2": {Data: []byte(clauses)}}, "a.wcnf.BZ2", nil)
	if err != nil || costsOf(p) != "5 0" {
		t.Errorf("got %v, %v", p, err)
	}
	_, err = format.Read(t.Context(), strings.NewReader(clauses[:len(clauses)-4]), nil)
	wantError(t, err, "decompressing")
}
