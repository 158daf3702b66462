package emit

// Slack is how far Append may read past a line's start, where the line's
// capacity allows. Input buffers end with as much padding to let it.
const Slack = 64

// A Buffer collects one task's output. Errors surface from Queue.Run.
type Buffer struct {
	queue        *Queue
	task         int
	text, packed []byte
}

// Append adds text to the output.
func (b *Buffer) Append(text []byte) {
	used := len(b.text)
	if len(text) > Slack || cap(text) < Slack || cap(b.text)-used < Slack {
		b.appendLong(text)
		return
	}
	// A copy of fixed size is a few vector moves, where memmove would branch,
	// unpredictably, on the length of each line.
	chunk := *(*[Slack]byte)(text[:Slack])
	*(*[Slack]byte)(b.text[used : used+Slack]) = chunk
	b.text = b.text[:used+len(text)]
}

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
