package format

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// largestDictionary is four times what the strongest preset of xz asks for.
const largestDictionary = 256 << 20

// openXZ returns a decompressor, with two checks that the library lacks: it
// allocates whatever dictionary a header claims, and it takes a file that is
// cut between blocks for a whole one.
func openXZ(r *bufio.Reader) (io.Reader, error) {
	start, _ := r.Peek(64) // a failure shows again on the next read
	if size := dictionarySize(start); size > largestDictionary {
		return nil, fmt.Errorf("an xz dictionary of %d bytes is %w of %d: unpack the file first", size, ErrLimit, largestDictionary)
	}
	return xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bufio.NewReader(&footerCheck{r: r}))
}

// dictionarySize returns what the first block of an xz stream claims, or 0.
func dictionarySize(stream []byte) int64 {
	const streamHeader, lzma2Filter = 12, "\x21\x01"
	if len(stream) < streamHeader+2 {
		return 0
	}
	flags, rest := stream[streamHeader+1], stream[streamHeader+2:]
	for _, hasSize := range []byte{0x40, 0x80} { // compressed, then not
		if _, n := binary.Uvarint(rest); flags&hasSize != 0 && n > 0 {
			rest = rest[n:]
		}
	}
	rest, ok := bytes.CutPrefix(rest, []byte(lzma2Filter))
	if !ok || len(rest) == 0 {
		return 0
	}
	size, _ := lzma.DecodeDictCap(rest[0])
	return size
}

// A footerCheck fails at the end of a file that does not close as xz files do.
type footerCheck struct {
	r    io.Reader
	last [2]byte // but for the zeros that may pad a stream
}

func (f *footerCheck) Read(p []byte) (int, error) {
	n, err := f.r.Read(p)
	text := bytes.TrimRight(p[:n], "\x00")
	for _, c := range text[max(0, len(text)-2):] {
		f.last = [2]byte{f.last[1], c}
	}
	if errors.Is(err, io.EOF) && f.last != [2]byte{'Y', 'Z'} {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
