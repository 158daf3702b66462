package format

import "slices"

// chunkSize keeps a chunk and its lines within a core's second-level cache.
const chunkSize = 128 << 10

// ChunkMemory is about what a chunk takes, with its lines.
const ChunkMemory = 4 * chunkSize

// A chunkPool has the chunks of one converter, which are used again and again for their buffers.
// A chunk grows to hold a long record. So that the workers do not multiply that memory, the pool
// then lets fewer chunks be under way.
type chunkPool struct {
	in         *Input
	all        []*Chunk
	free       []*Chunk // the last free chunk is the likeliest to be in the cache
	baseMemory int64    // what all the chunks take if no record is long
	reserved   int64    // what the pool has added to the input's Memory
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

// get returns a chunk, or nil if no more should be under way.
func (p *chunkPool) get() *Chunk {
	if last := len(p.free) - 1; last >= 0 && (len(p.free) == len(p.all) || p.canGrow(0)) {
		chunk := p.free[last]
		p.free = p.free[:last]
		return chunk
	}
	if len(p.all) > 0 && !p.canGrow(p.all[len(p.all)-1].memory) { // a new chunk would grow as the latest has
		return nil
	}
	chunk := &Chunk{in: p.in}
	p.all = append(p.all, chunk)
	return chunk
}

// measure notes the memory of a chunk that has its text, and is not being parsed.
func (p *chunkPool) measure(chunk *Chunk) {
	chunk.memory = int64(cap(chunk.Text) + max(cap(chunk.buffer), linesCapacity(len(chunk.Text))))
	p.reserve(p.memory())
}

// put takes back a chunk, and drops the free ones while there are too many.
func (p *chunkPool) put(chunk *Chunk) {
	p.measure(chunk)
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
	// The pool may use its usual memory, or this many times Input.LongRecord if that is more.
	const longRecords = 8
	memory := p.memory() + more
	return memory <= p.baseMemory || memory <= longRecords*p.in.LongRecordSize()
}

// linesCapacity returns the room for the keyed lines of a text, which is enough for most tables.
func linesCapacity(textSize int) int { return textSize + textSize/4 }
