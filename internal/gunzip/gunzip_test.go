package gunzip

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"testing/iotest"
	"testing/synctest"

	other "github.com/klauspost/compress/gzip"
)

func compressed(data []byte, level int) []byte {
	var file bytes.Buffer
	w, _ := gzip.NewWriterLevel(&file, level)
	if level == gzip.BestSpeed {
		w.Name, w.Comment, w.Extra = "a.log", "hello", []byte("extra")
	}
	_, _ = w.Write(data)
	_ = w.Close()
	return file.Bytes()
}

// sample mixes noise of a skewed alphabet, which needs long codes, with matches
// of every length and distance.
func sample(rng *rand.Rand, size int) (data []byte) {
	for skew := 1 + 30*rng.Float64(); len(data) < size; {
		for range rng.IntN(60) {
			data = append(data, byte(rng.ExpFloat64()*skew))
		}
		for distance, left := 1+rng.IntN(1<<rng.IntN(16)), rng.IntN(1<<rng.IntN(10)); left > 0 && distance <= len(data); left-- {
			data = append(data, data[len(data)-distance])
		}
	}
	return data
}

func TestReadsWhatOthersWrite(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 48 {
		var want, file []byte
		for range 1 + rng.IntN(3) {
			member, level := sample(rng, rng.IntN(400_000)>>rng.IntN(20)), round%12+gzip.HuffmanOnly
			var second bytes.Buffer
			w, _ := other.NewWriterLevel(&second, level)
			_, _ = w.Write(member)
			_ = w.Close()
			want, file = append(append(want, member...), member...), append(append(file, compressed(member, level)...), second.Bytes()...)
		}
		src := []func(io.Reader) io.Reader{iotest.HalfReader, iotest.OneByteReader, iotest.DataErrReader}[rng.IntN(3)](bytes.NewReader(file))
		if got, err := io.ReadAll(NewReader(src)); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("round %d: %d bytes and %v, want %d", round, len(got), err, len(want))
		}
	}
}

func TestLongStreams(t *testing.T) {
	want := sample(rand.New(rand.NewPCG(2, 2)), 3<<20)
	for _, level := range []int{gzip.NoCompression, gzip.HuffmanOnly, gzip.DefaultCompression} {
		if got, err := io.ReadAll(NewReader(bytes.NewReader(compressed(want, level)))); err != nil || !bytes.Equal(got, want) {
			t.Errorf("level %d: %d bytes and %v", level, len(got), err)
		}
	}
}

func TestDecodesAFewBuffersAhead(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	text := sample(rand.New(rand.NewPCG(2, 2)), 4<<20)
	for _, level := range []int{gzip.NoCompression, gzip.HuffmanOnly, gzip.DefaultCompression} {
		synctest.Test(t, func(t *testing.T) {
			r := NewReader(bytes.NewReader(compressed(text, level)))
			defer func() { _ = r.Close() }()
			const read, perBuffer = 2 * bytesInTurn, outLimit - window
			if _, err := io.CopyN(io.Discard, r, read); err != nil {
				t.Fatal(err)
			}
			synctest.Wait()
			if ahead := int(r.decoder.size) - read; ahead < (buffersAhead-1)*perBuffer || ahead > (buffersAhead+2)*perBuffer {
				t.Errorf("level %d: decoded %d bytes ahead", level, ahead)
			}
		})
	}
}

func TestReadingAfterCloseEndsInAnError(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	file := compressed(make([]byte, 16<<20), gzip.BestSpeed)
	for range 30 { // whether the decoder sends one more piece is up to chance
		synctest.Test(t, func(t *testing.T) {
			r := NewReader(bytes.NewReader(file))
			if _, err := io.CopyN(io.Discard, r, 2*bytesInTurn); err != nil {
				t.Fatal(err)
			}
			synctest.Wait()
			_ = r.Close()
			synctest.Wait()
			if _, err := io.Copy(io.Discard, r); err == nil {
				t.Error("a closed stream seemed to end cleanly")
			}
		})
	}
}

func TestEveryTruncationAndReadErrorIsReported(t *testing.T) {
	broken := errors.New("the disk broke")
	for _, level := range []int{gzip.NoCompression, gzip.BestSpeed} {
		want := sample(rand.New(rand.NewPCG(3, 3)), 600)
		file := compressed(want, level)
		for size := range file {
			if got, err := io.ReadAll(NewReader(bytes.NewReader(file[:size]))); !errors.Is(err, io.ErrUnexpectedEOF) || !bytes.HasPrefix(want, got) {
				t.Fatalf("%d of %d bytes: %v", size, len(file), err)
			}
			if _, err := io.ReadAll(NewReader(io.MultiReader(bytes.NewReader(file[:size+1]), iotest.ErrReader(broken)))); !errors.Is(err, broken) {
				t.Fatalf("an error after %d bytes became %v", size+1, err)
			}
		}
	}
}

func TestFlushedDataNeedsNoMoreInput(t *testing.T) {
	var file bytes.Buffer
	w, r := gzip.NewWriter(&file), NewReader(&file)
	for i := range 50 {
		line := fmt.Appendf(nil, "line %d of a live log\n", i)
		_, _ = w.Write(line)
		_ = w.Flush()
		got := make([]byte, len(line))
		if _, err := io.ReadFull(r, got); err != nil || !bytes.Equal(got, line) {
			t.Fatalf("got %q and %v", got, err)
		}
	}
}

func agreesWithTheStandardLibrary(t *testing.T, file []byte) {
	want, wantErr := readMembers(file, func(member *bytes.Reader) (io.Reader, error) {
		if flags := file[min(len(file)-member.Len()+3, len(file)):]; len(flags) > 0 && flags[0] >= 0x20 {
			return nil, errReserved // which the standard library ignores
		}
		theirs, err := gzip.NewReader(member)
		if err == nil {
			theirs.Multistream(false)
		}
		return theirs, err
	})
	if errors.Is(wantErr, gzip.ErrHeader) && len(file) > 512 {
		return // it may have refused a long name, which the format allows
	}
	agrees(t, NewReader(bytes.NewReader(file)), want, wantErr)
}

func agreesWithCompressZlib(t *testing.T, file []byte) {
	want, wantErr := readMembers(file, func(member *bytes.Reader) (io.Reader, error) {
		if flags := file[min(len(file)-member.Len()+1, len(file)):]; len(flags) > 0 && flags[0]&0x20 != 0 {
			return nil, zlib.ErrDictionary // even the empty one, which the standard library allows
		}
		return zlib.NewReader(member)
	})
	agrees(t, NewZlibReader(bytes.NewReader(file)), want, wantErr)
}

const enough = 4 << 20

// readMembers reads each member with another decoder, and skips zeros after it.
func readMembers(file []byte, open func(*bytes.Reader) (io.Reader, error)) ([]byte, error) {
	var all bytes.Buffer
	for {
		src := bytes.NewReader(file)
		member, err := open(src)
		if err == nil {
			_, err = io.Copy(&all, io.LimitReader(member, int64(enough-all.Len())))
		}
		if file = bytes.TrimLeft(file[len(file)-src.Len():], "\x00"); err != nil || len(file) == 0 || all.Len() == enough {
			return all.Bytes(), err
		}
	}
}

func agrees(t *testing.T, ours *Reader, want []byte, wantErr error) {
	got, err := io.ReadAll(io.LimitReader(ours, enough))
	// Even where the checksum is wrong, what was decoded must agree.
	if n := min(len(got), len(want)); (err == nil) != (wantErr == nil) || err == nil && len(got) != len(want) || !bytes.Equal(got[:n], want[:n]) {
		t.Fatalf("got %d bytes and %v, want %d and %v", len(got), err, len(want), wantErr)
	}
}

func TestEveryFlippedBit(t *testing.T) {
	file := compressed(sample(rand.New(rand.NewPCG(4, 4)), 500), gzip.BestSpeed)
	for bit := range 8 * len(file) {
		file[bit/8] ^= 1 << (bit % 8)
		agreesWithTheStandardLibrary(t, file)
		file[bit/8] ^= 1 << (bit % 8)
	}
}

func FuzzGunzip(f *testing.F) {
	rng := rand.New(rand.NewPCG(5, 5))
	for level := range 4 {
		f.Add(append(compressed(sample(rng, 20), level), compressed(sample(rng, 400), level)...))
	}
	f.Add([]byte("\x1f\x8b\x08\x02\x00\x00\x00\x00\x00\xff\x90\xc9\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00")) // has a header checksum
	f.Add(slices.Concat(compressed([]byte("a"), 1), make([]byte, 9), compressed([]byte("b"), 1), make([]byte, 1)))
	f.Fuzz(agreesWithTheStandardLibrary)
}

func zlibbed(data []byte, level int) []byte {
	var file bytes.Buffer
	w, _ := zlib.NewWriterLevel(&file, level)
	_, _ = w.Write(data)
	_ = w.Close()
	return file.Bytes()
}

func TestZlib(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	want := sample(rng, 500_000)
	file := slices.Concat(zlibbed(want[:300_000], zlib.DefaultCompression), make([]byte, 3), zlibbed(want[300_000:], zlib.NoCompression))
	if got, err := io.ReadAll(NewZlibReader(iotest.HalfReader(bytes.NewReader(file)))); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%d bytes and %v", len(got), err)
	}
	file = zlibbed(sample(rng, 200), zlib.BestSpeed)
	for bit := range 8 * len(file) {
		file[bit/8] ^= 1 << (bit % 8)
		agreesWithCompressZlib(t, file)
		file[bit/8] ^= 1 << (bit % 8)
	}
}

func FuzzZlib(f *testing.F) {
	rng := rand.New(rand.NewPCG(7, 7))
	for level := range 4 {
		f.Add(slices.Concat(zlibbed(sample(rng, 20), level), make([]byte, level), zlibbed(sample(rng, 400), level)))
	}
	f.Fuzz(agreesWithCompressZlib)
}

func TestBlocksLeaveNoGarbage(t *testing.T) {
	allocations := func(blocks int) float64 {
		var file bytes.Buffer
		w := gzip.NewWriter(&file)
		for range blocks {
			_, _ = w.Write(bytes.Repeat([]byte("a line that comes again\n"), 40))
			_ = w.Flush()
		}
		_ = w.Close()
		return testing.AllocsPerRun(3, func() {
			if _, err := io.Copy(io.Discard, NewReader(bytes.NewReader(file.Bytes()))); err != nil {
				t.Error(err)
			}
		})
	}
	if few, many := allocations(2), allocations(500); many > few+10 {
		t.Errorf("%v allocations for 500 blocks, and %v for 2", many, few)
	}
}
