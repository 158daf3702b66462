package emit

import "github.com/smoothsort/smoothsort/internal/sys/mem"

// A Buffer collects one task's output. Errors surface from Queue.Run.
type Buffer struct {
	queue        *Queue
	worker, task int
	text, packed []byte
}

// Append adds text to the output.
func (b *Buffer) Append(text []byte) {
	const short, step = 256, 2 * mem.Chunk
	used := len(b.text)
	if len(text) > short || cap(text)-len(text) < step || cap(b.text)-used < short {
		b.appendLong(text)
		return
	}
	for at := 0; at < len(text); at += step {
		mem.CopyChunks(b.text, used+at, text, at, step)
	}
	b.text = b.text[:used+len(text)]
}

// Spare returns the buffer's unused room, for a caller that fills it directly.
func (b *Buffer) Spare() []byte { return b.text[len(b.text):cap(b.text)] }

// Extend adds the first n bytes of Spare to the output.
func (b *Buffer) Extend(n int) { b.text = b.text[:len(b.text)+n] }

func (b *Buffer) appendLong(text []byte) {
	if len(text) <= cap(b.text)-len(b.text) {
		b.text = append(b.text, text...)
		return
	}
	// Memory is bounded, so the task must wait for its turn and write now.
	b.pack()
	if b.queue.await(b.task) {
		b.queue.fail(b.write())
	}
	b.text = b.text[:0]
	if len(text) <= cap(b.text) {
		b.text = append(b.text, text...)
	} else if b.queue.await(b.task) {
		_, err := b.queue.dst.Write(text)
		b.queue.fail(err)
	}
}

func (b *Buffer) pack() {
	if p := b.queue.packer; p != nil {
		b.packed = p.Pack(b.packed[:0], b.text)
	}
}

func (b *Buffer) write() (err error) {
	if p := b.queue.packer; p != nil {
		err = p.WritePacked(b.packed)
	} else if len(b.text) > 0 {
		_, err = b.queue.dst.Write(b.text)
	}
	return err
}
