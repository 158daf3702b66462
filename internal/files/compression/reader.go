package compression

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Decompressor is the format.Layer that recognizes a compressed input by its first bytes and decompresses
// it.
type Decompressor struct {
	Budget func() int64 // returns the memory that one input's decompression window must fit in
	Tools  *Tools

	// OnBinary, if not nil, is called when the decompressed data of an input turns out not to be text. If it
	// returns an error, reading the input fails with that error.
	OnBinary func(*format.Input) error
}

// An input is the compressed bytes of one input, with the settings and the memory accounting of its decoder.
type input struct {
	*bufio.Reader
	Decompressor
	Workers        int // how many parts may be decoded in parallel
	source         *format.Input
	reservedMemory int64 // how much this layer has added to source.Memory
}

// readSize is how much is read at a time from a compressed input.
const readSize = 64 << 10

// Open replaces in.Reader with a reader that decompresses it. It leaves an uncompressed input unchanged.
func (d Decompressor) Open(in *format.Input) error {
	f := detect(in.Lookahead())
	if f == nil || in.EndsMidInput { // an excerpt has already been decompressed
		return nil
	}
	compressed := &input{Reader: bufio.NewReaderSize(in.Reader, readSize), Decompressor: d, Workers: in.Workers(), source: in}
	r := &reader{format: f, decompressedBytes: &in.DecompressedSize}
	if d.OnBinary != nil {
		r.onBinary = func() error { return d.OnBinary(in) }
	}
	if err := r.open(compressed); err != nil {
		return r.describeError(err)
	}
	in.Reader = r
	in.Compression = r.format.Name
	in.OnClose(r.src.Close)
	return nil
}

// reserveMemory records that decoding now needs the given amount of memory in total. The input is charged for
// the largest amount recorded so far.
func (in *input) reserveMemory(memory int64) {
	in.source.Memory += max(memory-in.reservedMemory, 0)
	in.reservedMemory = max(in.reservedMemory, memory)
}

// alwaysAllowedWindow is the largest window that is accepted regardless of the budget. It is the zstd
// program's own default limit.
const alwaysAllowedWindow = 128 << 20

// maxWindow returns the most memory that a window may take. A quarter of the budget is left for lines.
func (in *input) maxWindow() int64 { return max(alwaysAllowedWindow, in.Budget()/4*3) }

// reserveWindow reserves the memory that a decoder needs for a window of the given size. It returns a
// windowError if the budget does not allow that much.
func (in *input) reserveWindow(window, memory int64) error {
	if window > alwaysAllowedWindow && memory > in.maxWindow() {
		return windowError{window, memory}
	}
	in.reserveMemory(memory)
	return nil
}

// A windowError reports valid data whose window needs more memory than the budget allows.
type windowError struct{ window, memory int64 }

func (e windowError) Error() string {
	return fmt.Sprintf("its window of %d MiB is too large for the memory budget; allow at least %d MiB for each such input with -S",
		e.window>>20, e.memory/3*4>>20+1)
}

// wouldBlock reports whether a read would have to wait for the process that writes the input.
func (in *input) wouldBlock() bool { return in.Buffered() == 0 && in.source.SourceStalled() }

// peekBuffered returns the buffered bytes without consuming them. If there are none, it waits for at least
// one.
func (in *input) peekBuffered() ([]byte, error) {
	if _, err := in.Peek(1); err != nil {
		return nil, err
	}
	return in.Peek(in.Buffered())
}

// readScanned is like Read, but first shows the available bytes to scan, and reads only as many as scan
// returns.
func (in *input) readScanned(p []byte, scan func(compressed []byte) int) (int, error) {
	compressed, err := in.peekBuffered()
	compressed = compressed[:min(len(compressed), len(p))]
	n := copy(p, compressed[:scan(compressed)])
	_, _ = in.Discard(n) // these bytes are buffered
	return n, err
}

// peekFull is like Peek, but reports the end of the input as io.ErrUnexpectedEOF.
func (in *input) peekFull(n int) ([]byte, error) {
	head, err := in.Peek(n)
	return head, lineio.NoEOF(err)
}

// A reader wraps a format's decoder. It rewords errors so that they name the format, and returns the first
// error again on every later read.
type reader struct {
	format            *Format
	src               io.ReadCloser
	err               error
	decompressedBytes *int64 // a counter that each Read adds to

	binary   binaryDetector
	onBinary func() error // nil once it has been called, or if any data is acceptable
}

func (r *reader) open(in *input) (err error) {
	// Both lz4 and zstd may start with skippable frames, so only the frame after them tells the two apart.
	if err := skipSkippableFrames(in.Reader); err != nil {
		return err
	}
	if startsLZ4(in.Reader) {
		r.format = &lz4Format
	}
	r.src, err = r.format.newReader(in)
	return err
}

func (r *reader) Read(p []byte) (n int, _ error) {
	if r.err != nil {
		return 0, r.err
	}
	n, r.err = r.src.Read(p)
	*r.decompressedBytes += int64(n)
	if r.err != nil && r.err != io.EOF {
		r.err = r.describeError(r.err)
	} else if r.onBinary != nil && r.binary.scan(p[:n]) {
		r.err = cmp.Or(r.onBinary(), r.err)
		r.onBinary = nil
	}
	return n, r.err
}

// describeError turns a decoder's error into a message for the user. Errors that have nothing to do with the
// data, such as a failed read of the file or a panic, are returned unchanged.
func (r *reader) describeError(err error) error {
	name := cmp.Or(r.format.displayName, r.format.Name)
	if _, fromSource := errors.AsType[*fault.Error](err); fromSource {
		return err
	}
	if _, panicked := errors.AsType[*parallel.Panic](err); panicked || errors.Is(err, mem.ErrExhausted) {
		return err
	}
	_, tooLarge := errors.AsType[windowError](err)
	if _, toolFailed := errors.AsType[*toolError](err); toolFailed || tooLarge || err == errNeedsXZ {
		return fmt.Errorf("cannot read the %s data: %w", name, err)
	}
	if errors.Is(err, errTrailingJunk) {
		return fmt.Errorf("the %s data is followed by junk", name)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data is cut short", name)
	}
	return fmt.Errorf("bad %s data (%w); --no-decompress reads the bytes as they are", name, err)
}
