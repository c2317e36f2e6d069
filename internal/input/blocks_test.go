package input

import (
	"bytes"
	"compress/bzip2"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mikelolasagasti/xz"
)

// filesOfBlocks gives the text of files that xz and libbz2 wrote in several blocks.
func filesOfBlocks() map[string]string {
	// A bzip2 block lists the bytes that it uses as bits. These spell a block's mark.
	var spellsMark []byte
	for i := range byte(bzip2MarkBits) {
		if uint64(bzip2BlockMark)>>(bzip2MarkBits-1-i)&1 != 0 {
			spellsMark = append(spellsMark, i)
		}
	}
	return map[string]string{
		"blocks.xz":         sequence(3000),
		"unsized-blocks.xz": sequence(3000),
		"blocks.bz2":        strings.Repeat("0\n1\n2\n3\n4\n5\n6\n", 65_000)[:900_000],
		"false-marks.bz2":   strings.Repeat(string(spellsMark), 6000),
	}
}

func TestBlocksComeInOrder(t *testing.T) {
	for name, want := range filesOfBlocks() {
		file := testFile(name)
		wantText(t, name, slices.Concat(file, make([]byte, 8), file), Options{}, want+want)
		if got, err := readStream(iotest.OneByteReader(bytes.NewReader(file)), Options{}); err != nil || got != want {
			t.Errorf("%s, a byte at a time: %d bytes and %v", name, len(got), err)
		}
	}
}

func TestCutsAndDamageAmongBlocks(t *testing.T) {
	for name := range filesOfBlocks() {
		file, step := testFile(name), 3
		whole := func(src io.Reader) (io.Reader, error) { return xz.NewReader(src, 0) }
		if strings.HasSuffix(name, ".bz2") {
			step = len(file) / 10 // it is slow to decode
			whole = func(src io.Reader) (io.Reader, error) { return bzip2.NewReader(src), nil }
		}
		for at := len(file) - 2; at >= 10; at -= step {
			wantError(t, fmt.Sprint(name, " cut at ", at), file[:at], "cut short")
			flipped := bytes.Clone(file)
			flipped[at] ^= 0x10
			got, err := readStream(bytes.NewReader(flipped), Options{})
			if err != nil {
				continue
			}
			// A few bits are unused. The library, given the whole file, says which.
			if want, err := io.ReadAll(must(whole(bytes.NewReader(flipped)))); err != nil || got != string(want) {
				t.Errorf("%s flipped at %d: no error, want %v", name, at, err)
			}
		}
	}
}

func TestEveryBzip2BlockIsDecodedAhead(t *testing.T) {
	guesser := newBzip2Guesser(bytes.NewReader(testFile("blocks.bz2")))
	var got strings.Builder
	for piece, err := guesser.pieces.Receive(); err == nil; piece, err = guesser.pieces.Receive() {
		if guess := piece.guess; guess != nil {
			<-guess.done
			if guess.valid {
				must(io.Copy(&got, &guess.text))
			}
		}
	}
	if got.String() != filesOfBlocks()["blocks.bz2"] {
		t.Errorf("%d bytes were decoded ahead", got.Len())
	}
}

func TestXZIsReadWhenOtherFilesHoldAllTheMemory(t *testing.T) {
	xzAhead.Add(maxXZAhead)
	defer xzAhead.Add(-maxXZAhead)
	wantText(t, "blocks.xz", testFile("blocks.xz"), Options{}, sequence(3000))
}
