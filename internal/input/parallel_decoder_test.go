package input

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

func bgzfMember(text string) []byte {
	member := compress(text, func(w io.Writer) *gzip.Writer {
		writer := must(gzip.NewWriterLevel(w, gzip.BestSpeed))
		writer.Extra = []byte("BC\x02\x00..")
		return writer
	})
	binary.LittleEndian.PutUint16(member[16:], uint16(len(member)-1))
	return member
}

var zstdEncoder = must(zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest)))

func zstdFrame(text string) []byte { return zstdEncoder.EncodeAll([]byte(text), nil) }

// checkAsInAPipe holds that a regular file gives the text and the error that the ordinary decoder does.
// It returns the text if there is no error.
func checkAsInAPipe(t *testing.T, what string, file []byte) string {
	t.Helper()
	read := func(regular bool) (string, error) {
		f := &File{peeker: &peeker{src: bytes.NewReader(file)}, regular: regular}
		defer f.Close()
		if err := f.decompress(Options{}); err != nil {
			return "", err
		}
		text, err := io.ReadAll(io.LimitReader(f, 64<<20))
		return string(text), err
	}
	want, wantErr := read(false)
	text, err := read(true)
	// How much comes before an error depends on the decoder's buffers.
	if fmt.Sprint(err) != fmt.Sprint(wantErr) || err == nil && text != want || piecesAhead.Load() != 0 {
		t.Fatalf("%s: %d bytes and %v, but in a pipe %d and %v; %d pieces are left", what, len(text), err, len(want), wantErr, piecesAhead.Load())
	}
	if err != nil {
		return ""
	}
	return text
}

func TestMembersThatAreDecodedSideBySideComeInOrder(t *testing.T) {
	rng, want := rand.New(rand.NewPCG(1, 1)), sequence(450_000)
	for name, pack := range map[string]func(string) []byte{"BGZF": bgzfMember, "zstd": zstdFrame} {
		var members [][]byte
		for part := range slices.Chunk([]byte(want), 60_000) {
			members = append(members, pack(string(part)))
		}
		file := slices.Concat(append(members, pack(""))...)
		if got := checkAsInAPipe(t, name, file); got != want {
			t.Fatalf("%s: %d bytes, want %d", name, len(got), len(want))
		}

		wrongSize := bgzfMember("a\n")
		wrongSize[16] += 9
		for what, odd := range map[string][]byte{
			"padding": make([]byte, 5), "trailing data": []byte("text"), "a plain member": compress("a\n", gzip.NewWriter), "a wrong size": wrongSize,
			"LZ4": testFile("numbers.lz4"), "a skippable frame": []byte("\x50*M\x18\x02\x00\x00\x00ab"), "a frame without end": []byte("\x50*M\x18\xff\xff\xff\x00"),
			"a large member": pack(strings.Repeat("a\n", mostZstdText/2+1)),
		} {
			at := 1 + rng.IntN(len(members))
			checkAsInAPipe(t, fmt.Sprint(name, " with ", what, " at ", at), slices.Concat(slices.Insert(slices.Clone(members), at, odd)...))
		}
		for range 6 {
			at := rng.IntN(len(file))
			checkAsInAPipe(t, fmt.Sprint(name, " cut at ", at), file[:at])
			file[at] ^= 0x10
			checkAsInAPipe(t, fmt.Sprint(name, " damaged at ", at), file)
			file[at] ^= 0x10
		}
	}
}

func TestALongGzipStreamIsDecodedAheadInOrder(t *testing.T) {
	want := sequence(600_000)
	file := compress(want, gzip.NewWriter)
	wantText(t, "whole", file, Options{}, want)
	wantError(t, "cut", file[:len(file)-100], "cut short")
	wantError(t, "with more", append(file, "text"...), "trailing data")
}

// FuzzParallelDecoder repeats its members, so that they fill some pieces.
func FuzzParallelDecoder(f *testing.F) {
	f.Add(true, bgzfMember(strings.Repeat("a\n", 30_000)), bgzfMember(""))
	f.Add(false, zstdFrame(sequence(20)), []byte("\x50*M\x18\x00\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, isBGZF bool, member, end []byte) {
		first := zstdFrame("a\n")
		if isBGZF {
			first = bgzfMember("a\n")
		}
		checkAsInAPipe(t, "the file", slices.Concat(first, bytes.Repeat(member, 20), end))
	})
}

// Decoders and their buffers are passed from file to file, also by one that is left half read.
func TestFilesThatAreReadInTurnsKeepTheirOwnText(t *testing.T) {
	gzipMember := func(text string) []byte { return compress(text, gzip.NewWriter) }
	for name, c := range map[string]struct {
		pack func(string) []byte
		size int
	}{"BGZF": {bgzfMember, 60_000}, "zstd frames": {zstdFrame, 60_000}, "zstd": {zstdFrame, 1 << 30}, "gzip": {gzipMember, 1 << 30}} {
		var texts [3]string
		var packed [3][]byte
		for i := range texts {
			texts[i] = strings.ReplaceAll(sequence(250_000), "\n", string(rune('a'+i))+"\n")
			for part := range slices.Chunk([]byte(texts[i]), c.size) {
				packed[i] = append(packed[i], c.pack(string(part))...)
			}
		}
		for round := range 3 {
			var files [3]*File
			var got [3]bytes.Buffer
			for i := range files {
				files[i] = &File{peeker: &peeker{src: bytes.NewReader(packed[i])}, regular: true}
				if err := files[i].decompress(Options{}); err != nil {
					t.Fatal(err)
				}
			}
			for step := range 20 {
				for i, f := range files {
					if i == round && step == 12 {
						f.Close()
					}
					if i != round || step < 12 {
						_, _ = io.CopyN(&got[i], f, 100_000)
					}
				}
			}
			for i, f := range files {
				want := texts[i]
				if i == round {
					want = want[:1_200_000]
				} else {
					f.Close()
				}
				if got[i].String() != want {
					t.Fatalf("%s, round %d: file %d gave %d bytes that are not its %d", name, round, i, got[i].Len(), len(want))
				}
			}
		}
	}
}
