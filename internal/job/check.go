package job

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A DisorderError is the first line that Check found out of order.
type DisorderError struct {
	Name string // of the source
	Line int64  // counted from 1, with any header
	Text string // without its line end
}

func (e *DisorderError) Error() string {
	return fmt.Sprintf("%s:%d: disorder: %s", e.Name, e.Line, e.Text)
}

// Check returns nil if src is sorted, and a *DisorderError if it is not.
func Check(ctx context.Context, src io.Reader, options Options) (Stats, error) {
	if options.Count || options.Top != 0 || options.Debug {
		return Stats{}, errors.New("a check writes nothing, so it cannot have Count, Top or Debug")
	}
	return runJob(ctx, []io.Reader{src}, options, checking, func(j *job) (err error) {
		if err := j.compile(); err != nil {
			return err
		}
		stream, err := j.inputs.Open(0)
		if err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, stream.Close()) }()
		return j.check(ctx, stream)
	})
}

// checkBytes is what a worker checks at a time.
const checkBytes = 512 << 10

func (j *job) check(ctx context.Context, stream *input.Stream) error {
	pool, coders := j.startWorkers()
	defer pool.Close()
	delimiter := []byte{coders[0].Delimiter()}
	window := lineio.NewWindow(stream, delimiter[0], make([]byte, len(coders)*checkBytes), 1)
	// The last line that was checked stays in the window, to be compared again.
	for checked := 0; !window.Ended(); {
		if err := window.FillPast(ctx, checked); err != nil {
			return wrapReadError(stream.Name, err)
		}
		text := window.Lines()
		at, err := findDisorder(ctx, pool, coders, text)
		if err != nil {
			return err
		}
		end := cmp.Or(at, len(text))
		j.stats.Lines += int64(bytes.Count(text[checked:end], delimiter))
		j.stats.Bytes += int64(end - checked)
		if at > 0 {
			line, _ := lineio.Cut(text[at:], delimiter[0])
			number, line := j.chain.records.Locate(&stream.Input, j.stats.Lines+1, line)
			return &DisorderError{stream.Name, number, string(line)}
		}
		if len(text) > 0 {
			last, _ := lineio.Around(text, len(text)-1, delimiter[0])
			window.Consume(last)
			checked = len(text) - last
		}
	}
	return nil
}

// findDisorder is lineio.Disorder for a pool with a coder each, strict if repeats are
// dropped. It cuts text into parts that overlap by one line.
func findDisorder(ctx context.Context, pool *parallel.Pool, coders []*order.Coder, text []byte) (int, error) {
	const part = 128 << 10
	found := make([]int, (len(text)+part-1)/part)
	err := pool.Each(ctx, len(found), func(worker, i int) error {
		coder := coders[worker]
		from := i * part
		to := min((i+1)*part, len(text)-1)
		if bytes.IndexByte(text[from:to], coder.Delimiter()) < 0 {
			return nil // all within one long line
		}
		from, _ = lineio.Around(text, from, coder.Delimiter())
		_, to = lineio.Around(text, to, coder.Delimiter())
		if at := lineio.Disorder(coder, text[from:to+1], coder.Repeats() == order.Drop); at > 0 {
			found[i] = from + at
		}
		return nil
	})
	return cmp.Or(found...), err
}
