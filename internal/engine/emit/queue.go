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

// A Queue keeps the buffers that tasks write to, for reuse from Run to Run.
//
// A task that finishes early leaves its buffer in the queue and goes on to the
// next, and whoever finishes the task at the head writes out all that is ready.
// So a worker waits only when it is far ahead, or has overfilled its buffer.
type Queue struct {
	pool   *parallel.Pool
	dst    lineio.StrictWriter
	packer Packer // dst, if it is one

	mu      sync.Mutex
	changed sync.Cond
	head    int       // the first task not yet written
	ready   []*Buffer // finished tasks from head on, by task modulo the length
	spare   []*Buffer
	err     error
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
	q.dst.Writer = dst
	q.head = 0
	q.err = nil
	q.packer, _ = dst.(Packer)
	clear(q.ready)
	return q.pool.Each(ctx, tasks, func(worker, task int) (err error) {
		// However the task ends, those that wait for it must hear of that.
		err = parallel.ErrExited
		defer func() { err = q.fail(err) }()
		return parallel.Guard(func() error {
			if !q.await(task - len(q.ready) + 1) {
				return nil
			}
			out := q.buffer(worker, task, size)
			produce(worker, task, out)
			out.pack()
			return q.deliver(out)
		})
	})
}

// Copy writes text to dst, with all workers packing if dst is a Packer. As with Run,
// each write ends with a line, which writers that convert the text rely on.
func (q *Queue) Copy(ctx context.Context, dst io.Writer, text []byte, delimiter byte) error {
	const size = 256 << 10
	return parallel.Guard(func() error {
		var parts [][]byte
		for len(text) > 0 {
			end := min(size, len(text))
			end += max(bytes.IndexByte(text[end-1:], delimiter), 0)
			parts = append(parts, text[:end])
			text = text[end:]
		}
		if _, packs := dst.(Packer); packs {
			return q.Run(ctx, dst, len(parts), size+size/8, func(_, i int, out *Buffer) { out.Append(parts[i]) })
		}
		for _, part := range parts {
			if err := ctx.Err(); err != nil {
				return err
			}
			if _, err := (lineio.StrictWriter{Writer: dst}).Write(part); err != nil {
				return err
			}
		}
		return nil
	})
}

// await waits until all tasks before the given one are written. It reports
// false if they never will be.
func (q *Queue) await(task int) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.head < task && q.err == nil {
		q.changed.Wait()
	}
	return q.err == nil
}

// fail records err, if it is the first, and returns the first.
func (q *Queue) fail(err error) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.err == nil && err != nil {
		q.err = err
		q.changed.Broadcast()
	}
	return q.err
}

// buffer prefers one that the worker has used before, which is in its core's cache.
func (q *Queue) buffer(worker, task, size int) *Buffer {
	b := &Buffer{queue: q}
	q.mu.Lock()
	if len(q.spare) > 0 {
		i := max(slices.IndexFunc(q.spare, func(b *Buffer) bool { return b.worker == worker }), 0)
		b = q.spare[i]
		q.spare = slices.Delete(q.spare, i, i+1)
	}
	q.mu.Unlock()
	if cap(b.text) < size {
		b.text = make([]byte, 0, size+size/8)
	}
	b.worker = worker
	b.task = task
	b.text = b.text[:0]
	return b
}

// deliver queues a finished buffer, and writes out the head while it is ready.
// The head's slot is empty while it is being written, which keeps others out.
func (q *Queue) deliver(b *Buffer) error {
	q.mu.Lock()
	q.ready[b.task%len(q.ready)] = b
	for q.err == nil && q.ready[q.head%len(q.ready)] != nil {
		b = q.ready[q.head%len(q.ready)]
		q.ready[q.head%len(q.ready)] = nil
		q.mu.Unlock()
		if err := b.write(); err != nil {
			return err
		}
		q.mu.Lock()
		q.head++
		q.spare = slices.Insert(q.spare, 0, b)
		q.changed.Broadcast()
	}
	q.mu.Unlock()
	return nil
}
