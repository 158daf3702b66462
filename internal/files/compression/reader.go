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

// A Decompressor is the layer that knows compressed inputs by their first bytes.
type Decompressor struct {
	Budget func() int64 // the memory that one input's window must fit in
	Tools  *Tools
}

// An input is a compressed input, and the means to read it.
type input struct {
	*bufio.Reader
	Decompressor
	Workers        int // for parts that can be decoded side by side
	source         *format.Input
	reservedMemory int64 // of in.Memory
}

// readSize is how much is read at a time from a compressed input.
const readSize = 64 << 10

// Open leaves an input that is not compressed as it is.
func (d Decompressor) Open(in *format.Input) error {
	f := detect(in.Buffer(0))
	if f == nil || in.More { // an excerpt is text already
		return nil
	}
	compressed := &input{Reader: in.Buffer(readSize), Decompressor: d, Workers: in.Workers, source: in}
	r := &reader{format: f, decompressedBytes: &in.Unpacked}
	if err := r.open(compressed); err != nil {
		return r.describeError(err)
	}
	in.Reader = r
	in.Compression = r.format.Name
	in.OnClose(r.src.Close)
	return nil
}

// reserveMemory notes that reading now takes so much memory, unless it took more before.
func (in *input) reserveMemory(memory int64) {
	in.source.Memory += max(memory-in.reservedMemory, 0)
	in.reservedMemory = max(in.reservedMemory, memory)
}

// alwaysAllowedWindow is the largest window that is read whatever the budget. It is the
// zstd program's own default limit.
const alwaysAllowedWindow = 128 << 20

// maxWindow leaves some of the budget for lines.
func (in *input) maxWindow() int64 { return max(alwaysAllowedWindow, in.Budget()/4*3) }

// reserveWindow takes memory for a window, unless that is too much.
func (in *input) reserveWindow(window, memory int64) error {
	if window > alwaysAllowedWindow && memory > in.maxWindow() {
		return windowError{window, memory}
	}
	in.reserveMemory(memory)
	return nil
}

// A windowError is sound data that needs more memory than there is.
type windowError struct{ window, memory int64 }

func (e windowError) Error() string {
	return fmt.Sprintf("its window of %d MiB is too large for the memory budget; allow at least %d MiB for each such input with -S",
		e.window>>20, e.memory/3*4>>20+1)
}

// wouldBlock reports whether a read would have to wait for the input's writer.
func (in *input) wouldBlock() bool { return in.Buffered() == 0 && in.source.Waiting() }

// peekBuffered returns all that can be had without waiting, or else the next bytes that come.
func (in *input) peekBuffered() ([]byte, error) {
	if _, err := in.Peek(1); err != nil {
		return nil, err
	}
	return in.Peek(in.Buffered())
}

// readScanned is Read, but takes only as many of the next bytes as scan lets pass.
func (in *input) readScanned(p []byte, scan func(compressed []byte) int) (int, error) {
	compressed, err := in.peekBuffered()
	compressed = compressed[:min(len(compressed), len(p))]
	n := copy(p, compressed[:scan(compressed)])
	_, _ = in.Discard(n) // these bytes are buffered
	return n, err
}

// peekFull is Peek where the stream may not end.
func (in *input) peekFull(n int) ([]byte, error) {
	head, err := in.Peek(n)
	return head, lineio.NoEOF(err)
}

// A reader says which format an error is about, and keeps to it.
type reader struct {
	format            *Format
	src               io.ReadCloser
	err               error
	decompressedBytes *int64 // which it adds to
}

func (r *reader) open(in *input) (err error) {
	// Only what follows any skippable frames tells lz4 from zstd.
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
	}
	return n, r.err
}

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
