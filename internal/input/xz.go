package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"sync"
	"sync/atomic"

	"github.com/mikelolasagasti/xz"

	"github.com/hlllcount/hlllcount/internal/parallel"
)

// An xz stream is a header, blocks, an index of their sizes, and a footer. Each block
// goes to the library as a stream of its own, so several can be decoded at once.
const (
	xzMagic      = "\xfd7zXZ\x00"
	xzHeaderSize = 12

	// maxXZAhead bounds the memory of all blocks that are decoded ahead, in all files.
	maxXZAhead = 256 << 20
)

var (
	xzAhead    atomic.Int64 // bytes of maxXZAhead in use
	xzDecoders sync.Pool    // as each holds a large window
)

func openXZ(src *bufio.Reader) io.ReadCloser {
	blocks := parallel.StartAhead(blocksAhead(), func(blocks *parallel.Ahead[io.ReadCloser]) error {
		c := &xzCutter{src: src, blocks: blocks}
		for {
			if err := c.readStream(); err != nil {
				return err
			}
		}
	})
	return closingReader{&members{next: blocks.Receive}, blocks.Close}
}

// An xzCutter cuts streams into blocks, and verifies what lies between those.
type xzCutter struct {
	src     *bufio.Reader
	blocks  *parallel.Ahead[io.ReadCloser]
	header  []byte          // of the current stream
	pending []chan struct{} // each is closed when a block has given its memory back
}

// readStream returns io.EOF if no stream is left.
func (c *xzCutter) readStream() error {
	header, err := c.src.Peek(xzHeaderSize)
	if c.header != nil && (err == nil || err == io.EOF) && !bytes.HasPrefix(header, []byte(xzMagic)) { //nolint:errorlint // only the bare value means a clean end
		return errTrailing
	}
	if err != nil {
		return midStream(err)
	}
	c.header = bytes.Clone(header)
	_, _ = c.src.Discard(xzHeaderSize)
	if _, err := xz.NewReader(bytes.NewReader(c.header), maxWindow); err != nil {
		return err
	}
	var index xzIndex
	for {
		first, err := c.src.Peek(1)
		if err != nil {
			return midStream(err)
		}
		if first[0] == 0 {
			break
		}
		block, err := c.readBlock(4 * (int(first[0]) + 1))
		if err != nil {
			return err
		}
		if err := index.add(block); err != nil {
			return err
		}
	}
	want := index.withFooter(c.header)
	got := make([]byte, len(want))
	if _, err := io.ReadFull(c.src, got); err != nil {
		return midStream(err)
	}
	if !bytes.Equal(got, want) {
		return xz.ErrData
	}
	return c.skipPadding()
}

// skipPadding allows zeros in multiples of four. It returns io.EOF if nothing follows.
func (c *xzCutter) skipPadding() error {
	for {
		head, err := c.src.Peek(4)
		switch {
		case len(head) == 0:
			return err
		case head[0] != 0:
			return nil
		case err != nil && err != io.EOF: //nolint:errorlint // only the bare value means a clean end
			return err
		case string(head) != "\x00\x00\x00\x00":
			return xz.ErrData
		}
		_, _ = c.src.Discard(4)
	}
}

func (c *xzCutter) readBlock(headerSize int) (*xzBlock, error) {
	header, err := c.src.Peek(headerSize)
	if err != nil {
		return nil, midStream(err)
	}
	if crc32.ChecksumIEEE(header[:headerSize-4]) != binary.LittleEndian.Uint32(header[headerSize-4:]) {
		return nil, xz.ErrData
	}
	packed, size, known := xzBlockSizes(header)
	block := newXZBlock(c.src, c.header, headerSize)
	// The decoder's window fills with a second copy of the text. Unless two blocks fit, nothing is gained.
	memory := packed + 2*size
	if known && memory <= maxXZAhead/2 && c.reserve(memory) {
		return block, c.decodeAhead(block, packed, size, memory)
	}
	return block, c.decodeInTurn(block)
}

// xzBlockSizes returns the sizes in a block's header, if it has both and they are modest.
func xzBlockSizes(header []byte) (packed, size int64, known bool) {
	const hasBoth = 0xc0
	first, n := binary.Uvarint(header[2:])
	second, _ := binary.Uvarint(header[2+max(n, 0):])
	return int64(first), int64(second), header[1]&hasBoth == hasBoth && max(first, second) <= maxXZAhead
}

// reserve waits only for this file's blocks, as another file may not be read for long.
func (c *xzCutter) reserve(memory int64) bool {
	for xzAhead.Add(memory) > maxXZAhead {
		xzAhead.Add(-memory)
		if len(c.pending) == 0 {
			return false
		}
		<-c.pending[0]
		c.pending = c.pending[1:]
	}
	return true
}

func (c *xzCutter) decodeAhead(block *xzBlock, packed, size, memory int64) error {
	released := make(chan struct{})
	release := func() {
		xzAhead.Add(-memory)
		close(released)
	}
	const framing = 2 << 10 // more than the headers, check, index and footer take
	stream := make([]byte, packed+framing)
	n, err := io.ReadFull(block, stream)
	if !block.complete {
		release()
		if err == nil {
			return xz.ErrData // the block is longer than its header says
		}
		return err
	}
	text, w := io.Pipe()
	go func() {
		defer release()
		// The decoder holds the block to the size in its header.
		decoded := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		if err := decodeXZ(decoded, bytes.NewReader(stream[:n])); err != nil {
			w.CloseWithError(err)
			return
		}
		_, err := decoded.WriteTo(w)
		w.CloseWithError(err)
	}()
	c.pending = append(c.pending[max(len(c.pending)-blocksAhead()-1, 0):], released)
	go c.closeIfAbandoned(text, released)
	return c.blocks.Send(text)
}

func (c *xzCutter) decodeInTurn(block *xzBlock) error {
	text, w := io.Pipe()
	if err := c.blocks.Send(text); err != nil {
		return err
	}
	done := make(chan struct{})
	defer close(done)
	go c.closeIfAbandoned(text, done)
	err := decodeXZ(w, block)
	w.CloseWithError(err)
	return err
}

// closeIfAbandoned frees the writer of a block that will never be read.
func (c *xzCutter) closeIfAbandoned(text *io.PipeReader, done <-chan struct{}) {
	select {
	case <-c.blocks.Closed:
		_ = text.Close()
	case <-done:
	}
}

func decodeXZ(dst io.Writer, stream io.Reader) (err error) {
	decoder, reused := xzDecoders.Get().(*xz.Reader)
	if reused {
		err = decoder.Reset(stream)
	} else {
		decoder, err = xz.NewReader(stream, maxWindow)
	}
	if err != nil {
		return err
	}
	if _, err = io.Copy(dst, decoder); err == nil {
		xzDecoders.Put(decoder)
	}
	return err
}
