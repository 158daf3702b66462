package format

import "slices"

// chunkSize keeps a chunk and its lines within a core's second-level cache.
const chunkSize = 128 << 10

// ChunkMemory is the approximate memory that a chunk uses, including its lines.
const ChunkMemory = 4 * chunkSize

// A chunkPool holds the chunks of one converter, so that their buffers are reused. A chunk grows to
// hold a long record. The pool then allows fewer chunks in flight, so that the extra memory is not
// multiplied by the number of workers.
type chunkPool struct {
	in         *Input
	all        []*Chunk
	free       []*Chunk // the last free chunk is the likeliest to be in the cache
	baseMemory int64    // the memory of all the chunks if no record is long
	reserved   int64    // what the pool has added to the input's Memory

	lastReturned int64 // the memory of the latest chunk that was put back, which has been parsed
}

func newChunkPool(in *Input, chunks int) chunkPool {
	p := chunkPool{in: in, baseMemory: int64(chunks) * ChunkMemory}
	p.reserve(p.baseMemory)
	return p
}

func (p *chunkPool) reserve(memory int64) {
	if memory > p.reserved {
		p.in.Memory += memory - p.reserved
		p.reserved = memory
	}
}

// get returns a chunk, or nil if no more chunks should be in flight.
func (p *chunkPool) get() *Chunk {
	if slices.ContainsFunc(p.all, (*Chunk).isLong) { // reading ahead could bring several long records into memory
		return nil
	}
	if last := len(p.free) - 1; last >= 0 && (len(p.free) == len(p.all) || p.canGrow(0)) {
		chunk := p.free[last]
		p.free = p.free[:last]
		return chunk
	}
	// A new chunk would have about as much text as the newest one, and parsing may make it much larger. If
	// the estimate left that out, put would discard a chunk for each one that get allocates.
	if len(p.all) > 0 && !p.canGrow(max(p.all[len(p.all)-1].memory, p.lastReturned)) {
		return nil
	}
	chunk := &Chunk{in: p.in}
	p.all = append(p.all, chunk)
	return chunk
}

// measure updates the memory estimate of a chunk. The chunk must have its text, and must not be in
// use by a worker.
func (p *chunkPool) measure(chunk *Chunk) {
	if chunk.isLong() { // its memory is freed as the engine takes it, so it must not lower the engine's budget
		return
	}
	chunk.memory = int64(cap(chunk.Text)+max(cap(chunk.buffer), linesCapacity(len(chunk.Text)))) + chunk.forPruner.Memory()
	p.reserve(p.memory())
}

// put returns a chunk to the pool, and drops free chunks for as long as the pool is over its limit.
func (p *chunkPool) put(chunk *Chunk) {
	chunk.freeLong()
	p.measure(chunk)
	p.lastReturned = chunk.memory
	p.free = append(p.free, chunk)
	for len(p.free) > 0 && len(p.all) > 1 && !p.canGrow(0) {
		dropped := p.free[0]
		dropped.finishStoring()
		p.free = slices.Delete(p.free, 0, 1)
		p.all = slices.DeleteFunc(p.all, func(c *Chunk) bool { return c == dropped })
	}
}

func (p *chunkPool) memory() (total int64) {
	for _, chunk := range p.all {
		total += chunk.memory
	}
	return total
}

// canGrow reports whether the chunks may grow by the given number of bytes.
func (p *chunkPool) canGrow(more int64) bool {
	// The pool may use baseMemory, or this many times Input.LongRecordSize if that is more.
	const longRecords = 8
	memory := p.memory() + more
	return memory <= p.baseMemory || memory <= longRecords*p.in.LongRecordSize()
}

// linesCapacity returns how much to allocate for the keyed lines of a text. It is enough for most
// tables.
func linesCapacity(textSize int) int { return textSize + textSize/4 }
