package compression

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/format"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func sampleText(lines int) (text []byte) {
	for i := range lines {
		text = fmt.Appendf(text, "line %d of %x\n", i, i*i*i)
	}
	return text
}

func compress(t *testing.T, name string, text []byte) []byte {
	t.Helper()
	var compressed bytes.Buffer
	w, err := NewWriter(&compressed, name, 2, nil)
	if err != nil {
		t.Fatal(err)
	}
	_, err = w.Write(text)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return compressed.Bytes()
}

// filter pipes text through a real program and returns the output. It skips the test if the program is
// missing.
func filter(t *testing.T, command string, text []byte) []byte {
	t.Helper()
	args := strings.Fields(command)
	if _, err := exec.LookPath(args[0]); err != nil {
		t.Skip(err)
	}
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Stdin = bytes.NewReader(text)
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(command, ": ", err)
	}
	return out
}

func decompress(compressed []byte, workers int, budget int64) (text []byte, memory int64, err error) {
	return decompressWith(nil, compressed, workers, budget)
}

func decompressWith(tools *Tools, compressed []byte, workers int, budget int64) (text []byte, memory int64, err error) {
	in := &format.Input{Reader: iotest.HalfReader(bytes.NewReader(compressed)), Workers: func() int { return workers }, SourceStalled: func() bool { return false }}
	defer in.Close()
	if err := (Decompressor{Budget: func() int64 { return budget }, Tools: tools}).Open(in); err != nil {
		return nil, 0, err
	}
	text, err = io.ReadAll(in)
	return text, in.Memory, err
}

// expect checks that decompression gives want or, if wantErr is not empty, an error that contains wantErr. It
// tries one worker and several, and both the library and any tool for the format.
func expect(t *testing.T, name string, compressed, want []byte, wantErr string) {
	t.Helper()
	for workers, tools := range map[int]*Tools{1: nil, 2: NewTools(t.Context()), 4: nil} {
		got, _, err := decompressWith(tools, compressed, workers, 64<<20)
		if wantErr == "" && (err != nil || !bytes.Equal(got, want)) || wantErr != "" && (err == nil || !strings.Contains(err.Error(), wantErr)) {
			t.Errorf("%s, %d workers: %d bytes and %v; want %d and %q", name, workers, len(got), err, len(want), wantErr)
		}
	}
}

// programs lists the commands of the real compressors, with the format that each writes.
var programs = []struct{ format, compress, decompress string }{
	{"gzip", "gzip -1", "gzip -d"},
	{"bgzip", "bgzip -l1", "bgzip -d"},
	{"zstd", "zstd -1", "zstd -d"},
	{"zstd", "pzstd -q -1 -p2", "zstd -d"},
	{"xz", "xz -0 --block-size=1500", "xz -d"},
	{"bzip2", "bzip2 -1", "bzip2 -d"},
	{"lz4", "lz4 -B4", "lz4 -d"},
	{"lz4", "lz4 -BD --no-frame-crc", "lz4 -d"},
}

func TestAgreesWithTheRealTools(t *testing.T) {
	for _, tool := range programs {
		t.Run(tool.compress, func(t *testing.T) {
			t.Parallel()
			var streams, texts []byte
			for _, lines := range []int{0, 3, 30_000, 0, 2000} {
				text := sampleText(lines)
				streams = append(streams, filter(t, tool.compress, text)...)
				texts = append(texts, text...)
				if got := filter(t, tool.decompress, compress(t, tool.format, text)); !bytes.Equal(got, text) {
					t.Errorf("%d lines came back changed", lines)
				}
			}
			expect(t, "several streams", streams, texts, "")
			expect(t, "trailing text", append(streams, "not compressed at all\n"...), nil, " data")

			small := filter(t, tool.compress, sampleText(150))
			const skippableFrame = 12 // pzstd starts with a frame of this size, which is a valid stream by itself
			for cut := skippableFrame + 1; cut < len(small); cut++ {
				if _, _, err := decompress(small[:cut], 1+cut%2, 64<<20); err == nil {
					t.Errorf("cut at %d of %d: no error", cut, len(small))
				}
			}
			expect(t, "cut in half", small[:len(small)/2], nil, "data is cut short")
			expect(t, "cut at its end", small[:len(small)-1], nil, "data is cut short")
			if strings.Contains(tool.compress, "--no-frame-crc") {
				return
			}
			small[len(small)/2] ^= 4
			expect(t, "a flipped bit", small, nil, " data")
		})
	}
}

func TestTrailingJunkIsReported(t *testing.T) {
	for _, f := range formats {
		compressed := compress(t, f.Name, sampleText(100))
		for _, junk := range []string{"\n", "junk\n", "\x00\x00\x00\x00x", strings.Repeat("not compressed at all\n", 5000), "junk" + string(compressed)} {
			expect(t, f.Name, append(compressed, junk...), nil, " data is followed by junk")
		}
	}
}

func TestGzipHasNoDateAndOneMember(t *testing.T) {
	compressed := compress(t, "gzip", sampleText(100_000))
	if date := compressed[4:8]; string(date) != "\x00\x00\x00\x00" || bytes.Count(compressed, compressed[:10]) != 1 {
		t.Errorf("date %x, or several members", date)
	}
}

func TestGzipAsLenientAsTheProgram(t *testing.T) {
	text := sampleText(10)
	compressed := compress(t, "gzip", text)
	padding := make([]byte, 100_000)
	long := strings.Repeat("n", 70_000) + "\x00"
	header := []byte(gzipMagic + "\x1E\x00\x00\x00\x00\x00\x03" + "\x03\x00abc" + long + long)
	header = binary.LittleEndian.AppendUint16(header, uint16(crc32.ChecksumIEEE(header)))
	verbose := slices.Concat(header, compressed[gzipFixedSize:])

	expect(t, "one zero", slices.Concat(compressed, padding[:1]), text, "")
	expect(t, "padding", slices.Concat(compressed, padding), text, "")
	expect(t, "long name and comment", slices.Concat(verbose, verbose), slices.Concat(text, text), "")
	expect(t, "a member after padding", slices.Concat(compressed, padding, compressed), nil, "followed by junk")
	sample := verbose
	if runtime.GOOS == "linux" { // only GNU gzip allows padding
		sample = slices.Concat(verbose, padding)
	}
	if got := filter(t, "gzip -d", sample); !bytes.Equal(got, text) {
		t.Error("gzip reads the sample otherwise")
	}
	verbose[20]++
	expect(t, "a damaged name", verbose, nil, "bad gzip data")
}

func TestBzip2MayBePaddedWithZeros(t *testing.T) {
	for lines := range 24 { // so that the end mark falls at every bit offset
		text := sampleText(lines)
		compressed := compress(t, "bzip2", text)
		padding := make([]byte, 1+lines*lines*150)
		expect(t, "padding", slices.Concat(compressed, compressed, padding), slices.Concat(text, text), "")
		expect(t, "a stream after padding", slices.Concat(compressed, padding, compressed), nil, "followed by junk")
	}
}

func TestLZ4FramesOfAllKindsFollowEachOther(t *testing.T) {
	text := sampleText(5000)
	skippable := func(size int) []byte {
		return append(binary.LittleEndian.AppendUint32([]byte("\x5F\x2A\x4D\x18"), uint32(size)), make([]byte, size)...)
	}
	frames := map[string][]byte{
		"legacy":       filter(t, "lz4 -l", text),
		"modern":       filter(t, "lz4 -B4", text),
		"with sums":    filter(t, "lz4 -B4 -BX", text),
		"skippable":    slices.Concat(skippable(0), skippable(3), filter(t, "lz4", text)),
		"skips a lot":  slices.Concat(skippable(200_000), filter(t, "lz4 -l", text)),
		"ends by skip": slices.Concat(filter(t, "lz4 -l", text), skippable(5)),
	}
	for first, a := range frames {
		for second, b := range frames {
			expect(t, first+", "+second, slices.Concat(a, b), slices.Concat(text, text), "")
		}
	}
	expect(t, "a cut skippable frame", skippable(100)[:50], nil, "cut short")
	kernel := binary.LittleEndian.AppendUint32(frames["legacy"], uint32(len(text)))
	expect(t, "with its size, as Linux has it", kernel, text, "")
}

func TestLongWindowNeedsABudget(t *testing.T) {
	const window = 256 << 20
	var compressed bytes.Buffer
	w, _ := zstd.NewWriter(&compressed, zstd.WithWindowSize(1<<20))
	text := sampleText(20_000)
	w.Write(text)
	w.Close()
	compressed.Bytes()[5] = (28 - 10) << 3 // the exponent of the window

	if got, memory, err := decompress(compressed.Bytes(), 1, 400<<20); err != nil || !bytes.Equal(got, text) || memory < window {
		t.Errorf("with room: %v, taking %d bytes", err, memory)
	}
	_, _, err := decompress(compressed.Bytes(), 1, 200<<20)
	if err == nil || !strings.Contains(err.Error(), "window of 256 MiB is too large") || !strings.Contains(err.Error(), "-S") || strings.Contains(err.Error(), "bad") {
		t.Errorf("without: %v", err)
	}
}

func TestTextThatStartsAlmostLikeAFormatStaysText(t *testing.T) {
	for _, text := range []string{"BZh\n", "BZh91AY&S\n", "BZh01AY&SY\n", "\xFD7zXZ\n", "\x04\x22\x4D\n", "P*M\n", "\x1F\x8B\n"} {
		expect(t, text, []byte(text), []byte(text), "")
	}
}

func TestXZDictionaryIsCountedForEachStream(t *testing.T) {
	text := sampleText(10)
	small, large := filter(t, "xz -0", text), filter(t, "xz --lzma2=preset=0,dict=192MiB", text)
	compressed := slices.Concat(small, make([]byte, 8), large, make([]byte, 4))
	if got, memory, err := decompress(compressed, 1, 1<<30); err != nil || len(got) != 2*len(text) || memory < 192<<20 {
		t.Errorf("with room: %v, taking %d bytes", err, memory)
	}
	expect(t, "without", compressed, nil, "window of 192 MiB is too large")
}

func TestXZFilters(t *testing.T) {
	text := append(sampleText(300), "\xE8\x10\x00\x00\x00 a call, \x01\x00\x00\xEB and a branch\n"...)
	for _, filters := range []string{"--x86", "--arm", "--armthumb", "--powerpc", "--ia64", "--sparc", "--delta=dist=3", "--delta --x86=start=64"} {
		expect(t, filters, filter(t, "xz "+filters+" --lzma2=preset=0", text), text, "")
	}
}

func TestUnsupportedXZFilterIsNotReportedAsCorruption(t *testing.T) {
	const filterID, arm64 = xzHeaderSize + 2, 0x0A
	compressed := filter(t, "xz -T1 --arm --lzma2=preset=0", sampleText(3))
	compressed[filterID] = arm64
	end := xzHeaderSize + 4*int(compressed[xzHeaderSize])
	binary.LittleEndian.PutUint32(compressed[end:], crc32.ChecksumIEEE(compressed[xzHeaderSize:end]))
	if _, _, err := decompress(compressed, 1, 64<<20); err == nil || !strings.HasPrefix(err.Error(), "cannot read the xz data: it has a filter") {
		t.Error(err)
	}
}

func TestXZWithinXZIsText(t *testing.T) {
	noise := make([]byte, 5000) // xz stores incompressible data as it is
	rand.NewChaCha8([32]byte{}).Read(noise)
	text := slices.Concat(noise, compress(t, "xz", sampleText(3)), []byte("no junk\n"))
	compressed := filter(t, "xz -0", text)
	if !bytes.Contains(compressed, text) {
		t.Fatal("the sample has been compressed")
	}
	expect(t, "nested", compressed, text, "")
}

func TestAbortedOutputIsNotAValidStream(t *testing.T) {
	for _, f := range formats {
		for _, tools := range []*Tools{nil, NewTools(t.Context())} {
			var compressed bytes.Buffer
			w, _ := NewWriter(&compressed, f.Name, 2, tools)
			w.Write(sampleText(20_000))
			w.Abort()
			if got, _, err := decompress(compressed.Bytes(), 1, 1<<30); err == nil && len(got) > 0 {
				t.Errorf("%s: %d bytes read without an error", f.Name, len(got))
			}
		}
	}
}

func FuzzDecompress(f *testing.F) {
	f.Add([]byte(gzipMagic + "\x04\x00\x00\x00\x00\x00\xFF\x06\x00BC\x02\x00\x1B\x00\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"))
	f.Add([]byte("\x28\xB5\x2F\xFD\x20\x02\x11\x00\x00a\n\x50\x2A\x4D\x18\x01\x00\x00\x00x"))
	f.Add([]byte(lz4LegacyMagic + "\x03\x00\x00\x00\x20a\n" + lz4Magic + "\x60\x40\x82\x02\x00\x00\x80a\n\x00\x00\x00\x00"))
	f.Add([]byte("BZh9" + bzip2EndMark + "\x00\x00\x00\x00\x00"))
	f.Add([]byte(xzMagic + "\x00\x00\xFF\x12\xD9\x41\x00\x00\x00\x00\x1C\xDF\x44\x21\x06\x72\x9E\x7A\x01\x00\x00\x00\x00\x00YZ"))
	f.Fuzz(func(t *testing.T, compressed []byte) {
		serial, _, serialErr := decompress(compressed, 1, 64<<20)
		shared, _, sharedErr := decompress(compressed, 3, 64<<20)
		if _, panicked := errors.AsType[*parallel.Panic](sharedErr); panicked || serialErr == nil && sharedErr == nil && !bytes.Equal(serial, shared) {
			t.Errorf("one worker reads %q, several %q, %v", serial, shared, sharedErr)
		}
	})
}

func TestTheExtensionChoosesTheFormat(t *testing.T) {
	for path, want := range map[string]string{
		"a.gz": GzipLikeInput, "A.GZ": GzipLikeInput, "a.Zst": "zstd", "a.BZ2": "bzip2", "a.bgz": BGZF, "a.txt": "", "a.gz/b": "", "a.vcf": "",
		"a.vcf.gz": BGZF, "a.g.VCF.GZ": BGZF, "a.bed.gz": BGZF, "a.gff.gz": BGZF, "a.gff3.gz": BGZF, "a.gtf.gz": BGZF, "a.sam.gz": BGZF,
		"embed.gz": GzipLikeInput, "a.vcf.zst": "zstd",
	} {
		if got := ForPath(path); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}
