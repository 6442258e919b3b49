package text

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

const (
	// largestDictionary is four times what the strongest preset of xz asks for.
	largestDictionary = 256 << 20
	// Each block takes the time to clear its dictionary, so all of them together may
	// have spareDictionaries bytes, and dictionaryPerByte for each byte of text.
	spareDictionaries = 16 * largestDictionary
	dictionaryPerByte = 1 << 12
)

func openXZ(r *bufio.Reader) (io.Reader, error) {
	g := &xzGuard{r: r, allowance: spareDictionaries}
	g.next = g.stream
	return xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bufio.NewReader(g))
}

// An xzGuard follows the structure of an xz file on its way to the decompressor, for
// two checks that the library lacks: it allocates whatever dictionary a block claims,
// and it takes a file that is cut between blocks for a whole one.
type xzGuard struct {
	r    *bufio.Reader
	next func() int // looks at the part that comes next, and returns its length
	left int        // of the part being passed on
	err  error

	offset    int64 // in the file
	check     int   // the length of a block's checksum
	numbers   uint64
	allowance int64 // for dictionaries
}

func (g *xzGuard) Read(p []byte) (int, error) {
	for g.left == 0 && g.err == nil {
		g.left = g.next()
	}
	if g.err != nil {
		return 0, g.err
	}
	n, err := g.r.Read(p[:min(len(p), g.left)])
	g.left, g.offset = g.left-n, g.offset+int64(n)
	g.fail(err)
	return n, g.err
}

func (g *xzGuard) fail(err error) {
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	if g.err == nil {
		g.err = err
	}
}

// peek returns the next n bytes, or zeros after a failure.
func (g *xzGuard) peek(n int) []byte {
	next, err := g.r.Peek(n)
	if g.fail(err); err != nil {
		return make([]byte, n)
	}
	return next
}

// padding returns the distance to the next multiple of four, where every larger part starts.
func (g *xzGuard) padding() int { return int(-g.offset & 3) }

const xzStreamHeader, xzStreamFooter, xzCRC = 12, 12, 4

// stream passes the header of a stream, or the zeros that may stand between two.
func (g *xzGuard) stream() int {
	if _, err := g.r.Peek(1); err != nil {
		g.err = err
		return 0
	}
	if binary.LittleEndian.Uint32(g.peek(4)) == 0 {
		return 4
	}
	g.check, g.next = 0, g.block
	if kind := int(g.peek(xzStreamHeader)[7] & 0xf); kind > 0 {
		g.check = 4 << ((kind - 1) / 3)
	}
	return xzStreamHeader
}

// block passes the header of a block, or the mark of the index that follows the last.
func (g *xzGuard) block() int {
	words := int(g.peek(1)[0])
	if words == 0 {
		g.next = g.index
		return 1
	}
	header := g.peek(4 * (words + 1))
	switch size := g.dictionarySize(header); {
	case size > largestDictionary:
		g.fail(fmt.Errorf("an xz dictionary of %d bytes is %w of %d: unpack the file first", size, ErrLimit, largestDictionary))
	case size > g.allowance:
		g.fail(fmt.Errorf("the dictionaries of the xz blocks together are %w for so little text: unpack the file first", ErrLimit))
	default:
		g.allowance -= size
	}
	g.next = g.chunk
	return len(header)
}

// dictionarySize returns what the header of a block claims.
func (g *xzGuard) dictionarySize(header []byte) int64 {
	const lzma2Filter = "\x21\x01"
	flags, rest := header[1], header[2:]
	for _, hasSize := range []byte{0x40, 0x80} { // compressed, then not
		if _, n := binary.Uvarint(rest); flags&hasSize != 0 && n > 0 {
			rest = rest[n:]
		}
	}
	rest, ok := bytes.CutPrefix(rest, []byte(lzma2Filter))
	if !ok || len(rest) == 0 {
		g.fail(errors.New("an xz block is damaged, or has a filter other than LZMA2"))
		return 0
	}
	size, err := lzma.DecodeDictCap(rest[0])
	g.fail(err)
	return size
}

// chunk passes a chunk of LZMA2 data, or the end of the block.
func (g *xzGuard) chunk() int {
	const compressed, withProperties = 0x80, 0xc0
	control := g.peek(1)[0]
	if control == 0 {
		g.next = func() int {
			g.next = g.block
			return g.padding() + g.check
		}
		return 1
	}
	text := 1 + int(binary.BigEndian.Uint16(g.peek(3)[1:]))
	length := 3 + text
	if control >= compressed {
		text += int(control&0x1f) << 16
		length = 5 + 1 + int(binary.BigEndian.Uint16(g.peek(5)[3:]))
	}
	if control >= withProperties {
		length++
	}
	g.allowance = min(spareDictionaries, g.allowance+dictionaryPerByte*int64(text))
	return length
}

// index passes the count of the index's records.
func (g *xzGuard) index() int {
	records, length := g.number()
	g.numbers, g.next = 2*records, g.records
	return length
}

// records passes a number of the index, or all from its end to the end of the stream.
func (g *xzGuard) records() int {
	if g.numbers == 0 {
		g.next = g.stream
		return g.padding() + xzCRC + xzStreamFooter
	}
	g.numbers--
	_, length := g.number()
	return length
}

func (g *xzGuard) number() (value uint64, length int) {
	if value, length = binary.Uvarint(g.peek(binary.MaxVarintLen64)); length <= 0 {
		g.fail(errors.New("the index of the xz file is damaged"))
	}
	return value, length
}
