package emit

import "github.com/smoothsort/smoothsort/internal/engine/unchecked"

// A Buffer collects one task's output. Its methods return no errors: Queue.Run
// reports them.
type Buffer struct {
	queue        *Queue
	worker, task int
	text, packed []byte
	result       []byte       // what is to be written, once the task is done
	finishWrite  func() error // for a ConcurrentPacker, once the write of result has been started

	packedLines bool // text has been packed already, by AppendLines
	batch       [LineBatch][]byte
}

// LineBatch is the most lines that AppendLines takes at once.
const LineBatch = 64

// PacksLines reports whether the task may use AppendLines. A task that does
// must not add output in any other way, and its lines must fit in Spare.
func (b *Buffer) PacksLines() bool { return b.queue.linePacker != nil && len(b.text) == 0 }

// Batch returns an empty list with room for LineBatch lines.
func (b *Buffer) Batch() [][]byte { return b.batch[:0] }

// AppendLines packs lines, which have no delimiters, and adds them to the
// output. See LinePacker.
func (b *Buffer) AppendLines(lines [][]byte) {
	b.text = b.queue.linePacker.PackLines(b.text, lines)
	b.packedLines = true
}

// Append adds text to the output. A merge calls it for every line, so short
// texts are copied in fixed-size chunks, which avoids a call of memmove and its
// branches on the length.
func (b *Buffer) Append(text []byte) {
	const short, step = 256, 2 * unchecked.ChunkSize
	used := len(b.text)
	if len(text) > short || cap(text)-len(text) < step || cap(b.text)-used < short {
		b.appendLong(text)
		return
	}
	for at := 0; at < len(text); at += step {
		unchecked.CopyChunks(b.text, used+at, text, at, step)
	}
	b.text = b.text[:used+len(text)]
}

// AppendRepeated adds line to the output the given number of times.
func (b *Buffer) AppendRepeated(line []byte, times int) {
	for times > 0 {
		b.Append(line)
		times--
		if len(b.text) < len(line) {
			continue // the line was too long for the buffer, and has been written directly
		}
		// Copying from the copies doubles their number each time.
		start := len(b.text) - len(line)
		n := min(times, len(b.Spare())/len(line))
		for end := len(b.text) + n*len(line); len(b.text) < end; {
			b.text = append(b.text, b.text[start:min(len(b.text), start+end-len(b.text))]...)
		}
		times -= n
	}
}

// SetNoCopy makes text the task's whole output, without copying it. The text
// must stay unchanged until Queue.Run returns.
func (b *Buffer) SetNoCopy(text []byte) {
	if len(text) > cap(b.text) {
		b.Append(text) // waits for the task's turn and writes directly, so that no large packed copy is held
		return
	}
	b.result = text
}

// Spare returns the buffer's unused capacity, for a caller that fills it
// directly and then calls Extend.
func (b *Buffer) Spare() []byte { return b.text[len(b.text):cap(b.text)] }

// Extend adds the first n bytes of Spare to the output.
func (b *Buffer) Extend(n int) { b.text = b.text[:len(b.text)+n] }

func (b *Buffer) appendLong(text []byte) {
	if len(text) <= cap(b.text)-len(b.text) {
		b.text = append(b.text, text...)
		return
	}
	// The buffer must not grow, so wait for this task's turn and write it out
	// now.
	b.writeNow(b.text)
	b.text = b.text[:0]
	if len(text) <= cap(b.text) {
		b.text = append(b.text, text...)
	} else if b.queue.await(b.task) {
		_, err := b.queue.dst.Write(text)
		b.queue.fail(err)
	}
}

func (b *Buffer) writeNow(text []byte) {
	text = b.pack(text)
	if b.queue.await(b.task) {
		b.queue.fail(b.queue.write(text))
	}
}

// finish sets b.result to the task's output, packed if the destination is a
// Packer.
func (b *Buffer) finish() {
	if b.result == nil {
		b.result = b.text
	}
	if !b.packedLines {
		b.result = b.pack(b.result)
	}
}

func (b *Buffer) pack(text []byte) []byte {
	if b.queue.packer == nil {
		return text
	}
	if cap(b.packed) < cap(b.text) { // growing bit by bit would leave garbage
		b.packed = make([]byte, 0, cap(b.text))
	}
	b.packed = b.queue.packer.Pack(b.packed[:0], text)
	return b.packed
}
