// Package emit lets tasks that run in parallel write their lines in order.
package emit

import (
	"bytes"
	"context"
	"io"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// A Packer is a writer whose costly step, such as compression, can be done
// ahead of time by many goroutines. *codec.Writer is one.
type Packer interface {
	Pack(dst, text []byte) []byte
	WritePacked(packed []byte) error
}

// A LinePacker is a Packer that may be able to take lines from wherever they lie, which spares
// the copy that would bring them together first.
type LinePacker interface {
	// PacksLines reports whether PackLines may be called.
	PacksLines() bool

	// PackLines packs lines that are given as separate slices, without their delimiters.
	// It appends no more than their size with those delimiters.
	PackLines(dst []byte, lines [][]byte) []byte
}

// An Isolator is a writer that can tell if it shares nothing with the code that reads the input,
// and so may be written to while that runs. A caller's own writer might share anything.
type Isolator interface {
	Isolated() bool
}

// Isolated reports whether dst is an Isolator that is isolated.
func Isolated(dst io.Writer) bool {
	i, ok := dst.(Isolator)
	return ok && i.Isolated()
}

// A Queue keeps the buffers that tasks write to, for reuse from Run to Run.
//
// A task that finishes early leaves its buffer in the queue and goes on to the
// next, and whoever finishes the task at the head writes out all that is ready.
// So a worker waits only when it is far ahead, or has overfilled its buffer.
//
// Writes come one at a time and in order, even to a file that could take them at any
// offset: someone may be reading it as it grows, and some file systems refuse a gap.
type Queue struct {
	pool   *parallel.Pool
	dst    lineio.StrictWriter
	packer Packer // dst, if it is one

	linePacker LinePacker // dst, if it packs lines

	mu         sync.Mutex
	changed    sync.Cond
	head       int       // the first task that has not been written
	ready      []*Buffer // finished tasks from head on, by task modulo the length
	unfinished int       // the tasks that have not finished
	deferring  bool      // once all have, the rest is left for Flush
	free       []*Buffer
	err        error
}

// NewQueue returns a Queue for the work of a pool.
func NewQueue(pool *parallel.Pool) *Queue {
	q := &Queue{pool: pool, ready: make([]*Buffer, 2*pool.Size())}
	q.changed.L = &q.mu
	return q
}

// Run calls produce for each task, in parallel, with a buffer of at least size
// bytes, and writes the results to dst in the order of the tasks.
func (q *Queue) Run(ctx context.Context, dst io.Writer, tasks, size int, produce func(worker, task int, out *Buffer)) error {
	return q.run(ctx, dst, tasks, size, false, produce)
}

// RunAhead is Run, but if dst is Isolated, it starts no write once all tasks have finished,
// as all other workers would stand by. The rest waits for Flush, which the caller can do beside
// other work, or for the next Run.
func (q *Queue) RunAhead(ctx context.Context, dst io.Writer, tasks, size int, produce func(worker, task int, out *Buffer)) error {
	return q.run(ctx, dst, tasks, size, Isolated(dst), produce)
}

// NeedsFlush reports whether RunAhead has left anything to Flush.
func (q *Queue) NeedsFlush() bool { return q.deferring }

// Flush writes what RunAhead has left.
func (q *Queue) Flush() error {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.deferring = false
	q.drain()
	return q.err
}

func (q *Queue) run(ctx context.Context, dst io.Writer, tasks, size int, deferLast bool, produce func(worker, task int, out *Buffer)) error {
	if q.deferring {
		if err := q.Flush(); err != nil {
			return err
		}
	}
	q.dst.Writer = dst
	q.packer, _ = dst.(Packer)
	q.linePacker = nil
	if p, ok := dst.(LinePacker); ok && p.PacksLines() {
		q.linePacker = p
	}
	q.head = 0
	q.unfinished = tasks
	q.deferring = deferLast
	q.err = nil
	clear(q.ready)
	return q.pool.Each(ctx, tasks, func(worker, task int) (err error) {
		// However the task ends, those that wait for it must hear of that.
		err = parallel.ErrExited
		defer func() { err = q.fail(err) }()
		return parallel.Guard(func() error {
			out := q.buffer(worker, task)
			if out == nil {
				return nil
			}
			if cap(out.text) < size {
				out.text = make([]byte, 0, size+size/8)
			}
			produce(worker, task, out)
			out.finish()
			q.deliver(out)
			return nil
		})
	})
}

// Copy writes text to dst, with all workers packing if dst is a Packer. As with Run,
// each write ends with a line, which writers that convert the text rely on.
func (q *Queue) Copy(ctx context.Context, dst io.Writer, text []byte, delimiter byte) error {
	const size = 256 << 10
	lineStart := func(part int) int {
		at := min(part*size, len(text))
		if at == 0 {
			return 0
		}
		return at + max(bytes.IndexByte(text[at-1:], delimiter), 0)
	}
	return q.Run(ctx, dst, (len(text)+size-1)/size, min(size+size/8, len(text)), func(_, i int, out *Buffer) {
		if window := text[max(i*size-1, 0):min((i+1)*size, len(text))]; i == 0 || bytes.IndexByte(window, delimiter) >= 0 {
			out.Lend(text[lineStart(i):lineStart(i+1)])
		}
	})
}

// await waits until all tasks before the given one are written. It reports false
// if they never will be.
func (q *Queue) await(task int) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.awaitLocked(task)
}

func (q *Queue) awaitLocked(task int) bool {
	for q.head < task && q.err == nil {
		q.changed.Wait()
	}
	return q.err == nil
}

// fail records err, if it is the first, and returns the first.
func (q *Queue) fail(err error) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.failLocked(err)
	return q.err
}

func (q *Queue) failLocked(err error) {
	if q.err == nil && err != nil {
		q.err = err
		q.changed.Broadcast()
	}
}

// buffer waits until the task is near enough to the head, and returns nil if it never
// will be. It prefers a buffer that the worker has used, which is in its core's cache.
func (q *Queue) buffer(worker, task int) *Buffer {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.awaitLocked(task - len(q.ready) + 1) {
		return nil
	}
	b := &Buffer{queue: q}
	if len(q.free) > 0 {
		i := max(slices.IndexFunc(q.free, func(b *Buffer) bool { return b.worker == worker }), 0)
		b = q.free[i]
		q.free = slices.Delete(q.free, i, i+1)
	}
	b.worker = worker
	b.task = task
	b.text = b.text[:0]
	b.result = nil
	b.packedLines = false
	return b
}

// deliver queues a finished buffer.
func (q *Queue) deliver(b *Buffer) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.ready[b.task%len(q.ready)] = b
	q.unfinished--
	q.drain()
}

// drain writes out the head while it is ready. The lock is held on entry and on return, but
// not during a write. The head's slot is empty meanwhile, which keeps others out.
func (q *Queue) drain() {
	for q.err == nil && !q.waitsForFlush() {
		slot := &q.ready[q.head%len(q.ready)]
		b := *slot
		if b == nil {
			return
		}
		*slot = nil
		q.failLocked(q.writeUnlocked(b.result))
		q.free = slices.Insert(q.free, 0, b)
		q.head++
		q.changed.Broadcast()
	}
}

func (q *Queue) waitsForFlush() bool { return q.deferring && q.unfinished == 0 }

func (q *Queue) writeUnlocked(text []byte) error {
	q.mu.Unlock()
	defer q.mu.Lock()
	return q.write(text)
}

// write writes text, which has been packed if dst is a Packer, in its turn.
func (q *Queue) write(text []byte) error {
	if q.packer != nil {
		return q.packer.WritePacked(text)
	}
	_, err := q.dst.Write(text)
	return err
}
