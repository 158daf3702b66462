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

// A Queue runs tasks in parallel and writes their output in task order. It
// reuses the tasks' buffers from one Run to the next.
//
// A worker that finishes a task early leaves its buffer in the queue and starts
// the next task. The worker that finishes the task at the head of the queue
// writes out all buffers that are ready. So a worker waits only when it is far
// ahead, or its buffer is full.
//
// Writes happen one at a time and in order, even to a file that could take them
// at any offset: someone may be reading the file as it grows, and some file
// systems refuse a gap. The exception is a ConcurrentPacker, such as a spilled
// run. Its writes are only started in order, and any worker may finish them.
type Queue struct {
	pool   *parallel.Pool
	dst    lineio.StrictWriter
	packer Packer // dst, if it is one

	linePacker LinePacker       // dst, if it packs lines
	concurrent ConcurrentPacker // dst, if it takes several writes at once

	mu         sync.Mutex
	changed    sync.Cond
	head       int       // the first task whose write has not ended or, if writes are concurrent, has not been started
	written    int       // the number of tasks whose writes have ended
	started    []*Buffer // the tasks whose concurrent writes are yet to be taken by a worker, in order
	ready      []*Buffer // finished tasks from head on, by task modulo the length
	writing    []*Buffer // the tasks whose concurrent writes workers have taken and not yet finished, in order
	unfinished int       // the number of tasks that have not finished
	deferring  bool      // once all tasks have finished, leave the remaining writes to Flush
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

// RunAhead is like Run, but if dst is Isolated, it starts no write after the
// last task has finished, because all other workers would be idle during that
// write. The remaining output is written by Flush, which the caller can run
// concurrently with other work, or by the next Run.
func (q *Queue) RunAhead(ctx context.Context, dst io.Writer, tasks, size int, produce func(worker, task int, out *Buffer)) error {
	return q.run(ctx, dst, tasks, size, Isolated(dst), produce)
}

// NeedsFlush reports whether RunAhead has left output for Flush to write.
func (q *Queue) NeedsFlush() bool { return q.deferring }

// Flush writes the output that RunAhead has left.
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
	q.concurrent = nil
	if p, ok := dst.(ConcurrentPacker); ok && q.packer != nil && p.Concurrency() > 1 {
		q.concurrent = p
	}
	q.head = 0
	q.written = 0
	q.started = q.started[:0]
	q.writing = q.writing[:0]
	q.unfinished = tasks
	q.deferring = deferLast
	q.err = nil
	clear(q.ready)
	return q.pool.Each(ctx, tasks, func(worker, task int) (err error) {
		// Record a failure even if the task panics or calls runtime.Goexit, so
		// that the tasks waiting for it wake up.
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

// Copy writes text to dst. If dst is a Packer, all workers share the packing.
// As with Run, each write ends at the end of a line, which writers that convert
// the text rely on.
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
			out.SetNoCopy(text[lineStart(i):lineStart(i+1)])
		}
	})
}

// await waits until all tasks before the given one are written. It reports
// false if the run has failed.
func (q *Queue) await(task int) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.awaitWritten(task)
}

// awaitWritten waits until the given number of tasks are written, and meanwhile helps with concurrent writes. It
// reports false if the run has failed. The lock is held as for drain.
func (q *Queue) awaitWritten(tasks int) bool {
	for q.written < tasks && q.err == nil {
		if !q.finishNextWrite() {
			q.changed.Wait()
		}
	}
	return q.err == nil
}

// fail records err unless an error is recorded already, and returns the
// recorded error.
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

// buffer waits until the task is near enough to the head of the queue, and
// returns an empty Buffer for it, or nil if the run has failed. It prefers a
// buffer that the same worker has used, which is in its core's cache.
func (q *Queue) buffer(worker, task int) *Buffer {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.awaitWritten(task - len(q.ready) + 1) {
		return nil
	}
	var b *Buffer
	if len(q.free) == 0 {
		b = &Buffer{queue: q}
	} else {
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

// drain writes finished buffers from the head of the queue, up to the first
// that is not ready. The lock is held on entry and on return, but not during a
// write. The head's slot is empty during the write, so other calls of drain
// return at once, or help with concurrent writes.
func (q *Queue) drain() {
	for q.err == nil && !q.waitsForFlush() {
		slot := &q.ready[q.head%len(q.ready)]
		b := *slot
		if b == nil {
			break
		}
		*slot = nil
		if q.concurrent != nil {
			q.unlocked(func() { b.finishWrite = q.concurrent.StartWritePacked(b.result) })
			q.started = append(q.started, b)
		} else {
			q.complete(b, func() error { return q.write(b.result) })
		}
		q.head++
		q.changed.Broadcast()
	}
	for q.finishNextWrite() {
	}
}

// finishNextWrite finishes the oldest concurrent write that no worker has taken yet, and reports whether it did. It
// leaves a write that would have to wait for an earlier one, since the worker that is busy with the earlier one will
// come back for it. The lock is held as for drain.
func (q *Queue) finishNextWrite() bool {
	if len(q.started) == 0 || q.err != nil {
		return false
	}
	b := q.started[0]
	if len(q.writing) > 0 && b.task >= q.writing[0].task+q.concurrent.Concurrency() {
		return false
	}
	q.started = slices.Delete(q.started, 0, 1)
	q.writing = append(q.writing, b)
	q.complete(b, b.finishWrite)
	q.writing = slices.DeleteFunc(q.writing, func(other *Buffer) bool { return other == b })
	q.changed.Broadcast()
	return true
}

// complete calls write, which writes the output of b, and frees b.
func (q *Queue) complete(b *Buffer, write func() error) {
	var err error
	q.unlocked(func() { err = write() })
	q.failLocked(err)
	q.free = slices.Insert(q.free, 0, b)
	q.written++
}

func (q *Queue) waitsForFlush() bool { return q.deferring && q.unfinished == 0 }

// unlocked calls do without the lock, which is held on entry and on return.
func (q *Queue) unlocked(do func()) {
	q.mu.Unlock()
	defer q.mu.Lock()
	do()
}

// write writes text to dst. It must be the task's turn, and text must have been
// packed if dst is a Packer.
func (q *Queue) write(text []byte) error {
	if q.packer != nil {
		return q.packer.WritePacked(text)
	}
	_, err := q.dst.Write(text)
	return err
}
