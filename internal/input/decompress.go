package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"

	"github.com/hlllcount/hlllcount/internal/gunzip"

	"github.com/hlllcount/hlllcount/internal/kernel"
)

// maxWindow bounds a decoder's memory. It is zstd's own default limit, and
// twice what xz -9 needs.
const maxWindow = 128 << 20

// A codec is a compression format that can be read.
type codec struct {
	name, extension string
	command         string // decompresses it to standard output
	begins          func(*peeker) bool
	// openFile, unless nil, is quicker than open, but may read far ahead, which would hold up a pipe.
	open, openFile func(*bufio.Reader) io.ReadCloser
}

var codecs = []codec{
	{"gzip", ".gz", "gzip -dc", magic("\x1f\x8b\x08"), openGzip, openGzipFile},
	{"lz4", ".lz4", "lz4 -dc", beginsLZ4, openFrames, nil},
	{"zstd", ".zst", "zstd -dc --long=31", beginsZstd, openFrames, openZstdFile},
	{"bzip2", ".bz2", "bzip2 -dc", beginsBzip2, openBzip2, nil},
	{"xz", ".xz", "xz -dc", magic(xzMagic), openXZ, nil},
	{"zlib", ".deflate", "pigz -dc", beginsZlib, openZlib, nil},
}

var (
	// errCutShort is not io.ErrUnexpectedEOF, which the zstd decoder takes for a
	// clean end if it comes between frames.
	errCutShort   = errors.New("the stream is cut short")
	errDictionary = errors.New("the stream needs a dictionary")
	errTrailing   = gunzip.ErrTrailing
)

func sniffCodec(p *peeker) *codec {
	for i, c := range codecs {
		if c.begins(p) {
			return &codecs[i]
		}
	}
	return nil
}

// formatName returns what the file is, unless that is text or unknown.
func (f *File) formatName() string {
	if c := sniffCodec(f.peeker); c != nil {
		return c.name
	}
	if r := f.sniffRefused(); r != nil {
		return r.name
	}
	return ""
}

// decompress also undoes a second layer, which a careless log rotation adds.
func (f *File) decompress(options Options) error {
	const maxLayers = 2
	for layer := 0; ; layer++ {
		c := sniffCodec(f.peeker)
		if f.mayBeUnmarkedSketch(options) && (c == nil || !c.decodes(f.peeker)) {
			return nil
		}
		if c == nil {
			return f.refuseFormat(options)
		}
		if options.Integers && !f.hasExtension(c.extension) && !c.decodes(f.peeker) {
			f.Note = "begins like " + c.name + " but does not decode, so it was read as plain integers"
			return nil
		}
		// UTF-16 can look as random as a damaged stream, and zlib's header is one character.
		if options.Encoding != nil && beginsZlib(f.peeker) && !c.decodes(f.peeker) {
			return nil
		}
		if layer == maxLayers {
			return fmt.Errorf("is compressed more than %d times over: unpack it first", maxLayers)
		}
		kernel.NoteDecompression()
		open := c.open
		if f.regular && c.openFile != nil {
			open = c.openFile
		}
		decoder := open(bufio.NewReaderSize(&compressedSource{src: f.peeker}, 64<<10))
		f.closers = append(f.closers, func() { _ = decoder.Close() })
		f.filter(&decompressor{decoder, c})
	}
}

// hasExtension is false behind a decoder, as the name tells of the outer layer.
func (f *File) hasExtension(extension string) bool {
	return f.src == io.Reader(f.file) && strings.HasSuffix(f.file.Name(), extension)
}

// decodes tells a compressed stream from binary integers that begin like one.
// Chance data fails within a few hundred bytes of output.
func (c *codec) decodes(p *peeker) bool {
	const sample = 9 << 20 // holds the largest block of any codec
	for {
		head := p.head
		if len(head) >= 16 && bytes.Equal(head[8:], head[:len(head)-8]) {
			return false // one integer repeated can be zlib's literals without end
		}
		decodes, needsMore := c.try(head)
		if !needsMore || len(head) >= sample || len(p.Peek(2*len(head))) == len(head) {
			return decodes
		}
	}
}

func (c *codec) try(head []byte) (decodes, needsMore bool) {
	const convincing = 4 << 10
	decoder := c.open(bufio.NewReader(bytes.NewReader(head)))
	defer func() { _ = decoder.Close() }()
	got, err := io.CopyN(io.Discard, decoder, convincing)
	switch {
	case got == convincing:
		return true, false
	case got == 0 && (isSkippable(head) || bytes.HasPrefix(head, []byte(lz4LegacyMagic))):
		// These frames have neither an end mark nor a checksum.
		return false, errors.Is(err, io.EOF) || isCutShort(err)
	}
	return errors.Is(err, io.EOF) || errors.Is(err, errTrailing), isCutShort(err)
}

func isCutShort(err error) bool {
	return errors.Is(err, errCutShort) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, xz.ErrBuf)
}

func (c *codec) explain(err error) error {
	if failed, ok := errors.AsType[sourceError](err); ok {
		return failed.cause
	}
	switch {
	case isCutShort(err):
		return fmt.Errorf("the %s stream is cut short: fetch the file again", c.name)
	case errors.Is(err, errTrailing):
		return fmt.Errorf("trailing data follows the %s stream: to count only the stream, pipe in '%s FILE'", c.name, c.command)
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) || errors.Is(err, xz.ErrMemlimit):
		return fmt.Errorf("the %s stream needs a window over %d MiB: pipe in '%s FILE'", c.name, maxWindow>>20, c.command)
	case errors.Is(err, errDictionary) || errors.Is(err, zstd.ErrUnknownDictionary):
		return fmt.Errorf("the %s stream needs a dictionary: pipe in '%s -D DICTIONARY FILE'", c.name, c.command)
	case errors.Is(err, xz.ErrOptions) || errors.Is(err, xz.ErrUnsupportedCheck):
		return fmt.Errorf("the %s stream uses an unsupported filter or check: pipe in '%s FILE'", c.name, c.command)
	}
	return fmt.Errorf("the %s stream is damaged (%w): fetch the file again", c.name, err)
}

type decompressor struct {
	io.Reader
	codec *codec
}

func (d *decompressor) Read(dst []byte) (int, error) {
	n, err := d.Reader.Read(dst)
	if err != nil && err != io.EOF { //nolint:errorlint // only the bare value means a clean end
		err = d.codec.explain(err)
	}
	return n, err
}

// A sourceError comes from the disk or an outer layer, so the codec is not to blame.
type sourceError struct{ cause error }

func (e sourceError) Error() string { return e.cause.Error() }

// A compressedSource marks the errors of what a decoder reads. It repeats them, as
// a bufio.Reader reports each only once.
type compressedSource struct {
	src io.Reader
	err error
}

func (s *compressedSource) Read(dst []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.src.Read(dst)
		if s.err != nil && s.err != io.EOF { //nolint:errorlint // only the bare value means a clean end
			s.err = sourceError{s.err}
		}
	}
	return n, s.err
}
