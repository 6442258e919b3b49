// Package text gives the readers a file as UTF-8, whatever its compression and encoding.
package text

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns the content of r as UTF-8. It fails when ctx ends, and past limit bytes.
func Decode(ctx context.Context, r io.Reader, limit int64) (io.Reader, error) {
	plain, err := decompress(bufio.NewReader(&meter{r: r, ctx: ctx, limit: limit}))
	if err != nil {
		return nil, err
	}
	return toUTF8(bufio.NewReader(&meter{r: plain, ctx: ctx, limit: limit}))
}

// head returns the first bytes of r, or fewer than n if that is all, and leaves them unread.
func head(r *bufio.Reader, n int) (string, error) {
	start, err := r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(start), err
}

func decompress(r *bufio.Reader) (io.Reader, error) {
	magic, err := head(r, 6)
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(magic, "\x1f\x8b"):
		z, err := gzip.NewReader(r)
		return unpacker{z}, damaged(err)
	case magic == "\xfd7zXZ\x00":
		z, err := openXZ(r)
		return unpacker{z}, damaged(err)
	case strings.HasPrefix(magic, "BZh") && (strings.HasSuffix(magic, "1A") || strings.HasSuffix(magic, "\x17r")): // a block, or the end
		return unpacker{bzip2.NewReader(r)}, nil
	case strings.HasPrefix(magic, "PK\x03\x04"), strings.HasPrefix(magic, "\x28\xb5\x2f\xfd"):
		return nil, errors.New("the file is a zip or zstd archive: unpack it, or use gzip, xz or bzip2")
	}
	return r, nil
}

// An unpacker says of a decompressor's errors that they come from one.
type unpacker struct{ r io.Reader }

func (u unpacker) Read(p []byte) (int, error) {
	n, err := u.r.Read(p)
	if errors.Is(err, io.EOF) {
		return n, io.EOF
	}
	return n, damaged(err)
}

func damaged(err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("decompressing: %w", err)
}

// toUTF8 decodes by the byte-order mark or, without one, by where the zero
// bytes of the first character lie: every format starts with an ASCII one.
func toUTF8(r *bufio.Reader) (io.Reader, error) {
	const utf8Mark = "\xef\xbb\xbf"
	start, err := head(r, 4)
	var wide encoding.Encoding
	switch {
	case err != nil:
		return nil, err
	case strings.HasPrefix(start, utf8Mark):
		_, err = r.Discard(len(utf8Mark))
		return r, err
	case len(start) < 4:
		return r, nil
	case start == "\xff\xfe\x00\x00", start == "\x00\x00\xfe\xff":
		wide = utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case start[:2] == "\xff\xfe", start[0] != 0 && start[1] == 0:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case start[:2] == "\xfe\xff", start[0] == 0 && start[1] != 0:
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	default:
		return r, nil
	}
	return wide.NewDecoder().Reader(r), nil
}

// A meter stops a stream when its context is done or it grows too long. It
// repeats its first error, so that no layer above can read past one.
type meter struct {
	r           io.Reader
	ctx         context.Context
	read, limit int64
	err         error
}

func (m *meter) Read(p []byte) (n int, err error) {
	if m.err == nil {
		m.err = m.ctx.Err()
	}
	if m.err != nil {
		return 0, m.err
	}
	n, m.err = m.r.Read(p)
	if m.read += int64(n); m.read > m.limit {
		n, m.err = 0, fmt.Errorf("the size of the text is %w of %d bytes (Limits.Bytes)", ErrLimit, m.limit)
	}
	return n, m.err
}
