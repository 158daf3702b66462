package merge

import (
	"context"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// roundBytes, for each worker, is the text that the windows hold beyond their least, if they
// may: enough to make the waits between rounds negligible, and still within the cache.
const roundBytes = 1280 << 10

// A bufferSizes is the bytes that an open source has for its window and its index.
type bufferSizes struct{ text, entries, keys int }

// minRead returns the smallest read that is efficient.
func (s Source) minRead() int {
	if s.Run {
		return codec.BlockSize
	}
	return 8 << 10
}

// minExtraText returns the text that a window should have beyond its least, however many there
// are. Among runs a few are often much the densest, and a round ends when one is dry.
func (s Source) minExtraText() int {
	if s.Run {
		return 3 * codec.BlockSize
	}
	return 0
}

// minBufferSizes returns the smallest room that keeps rounds long. Keys need some only if they
// are made, and not found in their lines.
func (s Source) minBufferSizes(madeKeys bool) bufferSizes {
	const spare = 2 * mem.Slack // for reading past the last line, and its delimiter

	// What a window may still hold when it is filled again, and an index for about one read.
	kept, entries, keys := 24<<10, 12<<10, 12<<10
	if s.Run {
		kept, entries, keys = 32<<10, 40<<10, 20<<10
	}
	r := bufferSizes{text: s.minRead() + s.LongestLine + kept + spare, entries: entries}
	if madeKeys {
		r.keys = keys
	}
	return r
}

// planBuffers gives each source its least room, and as much as the memory allows of what it
// could use besides: a share of the round's text, and an index as large as its window. That
// covers the window unless lines are shorter than entries, and is touched only as needed.
func planBuffers(srcs []Source, memory int64, workers int, madeKeys bool) (sizes []bufferSizes) {
	share := workers * roundBytes / len(srcs)
	var extras []bufferSizes
	var wanted int64
	for _, s := range srcs {
		least := s.minBufferSizes(madeKeys)
		text := max(share, s.minExtraText())
		extra := bufferSizes{text: text, entries: text + least.text - s.LongestLine - least.entries}
		if madeKeys {
			extra.keys = extra.entries
		}
		sizes, extras = append(sizes, least), append(extras, extra)
		memory -= s.Memory + int64(least.size())
		wanted += int64(extra.size())
	}
	granted := min(float64(max(memory, 0))/float64(wanted), 1)
	grow := func(size *int, extra int) {
		const cacheLine = 64 // which aligns the entries, and keeps the streams apart
		*size = (*size + int(granted*float64(extra)) + cacheLine - 1) / cacheLine * cacheLine
	}
	for i, extra := range extras {
		grow(&sizes[i].text, extra.text)
		grow(&sizes[i].entries, extra.entries)
		grow(&sizes[i].keys, extra.keys)
	}
	return sizes
}

func (r bufferSizes) size() int { return r.text + r.entries + r.keys }

// mapBuffers gives the streams their rooms, in a region that the caller must unmap. The windows
// come first, and get huge pages if they are known to fill up: page faults are a good part of
// a merge of some dozens of megabytes, as clearing huge pages would be of a tiny one.
func (m *merger) mapBuffers(ctx context.Context, sizes []bufferSizes) (region []byte, err error) {
	var total, text, filled int
	for i, r := range sizes {
		total += r.size()
		text += r.text
		filled += int(min(lineio.Size(m.streams[i].reader), int64(r.text)))
	}
	if region, err = mem.MapSparse(total); err != nil {
		return nil, err
	}
	ample := int64(total) <= m.memory/4 // huge pages are resident as a whole, which a tight budget cannot afford
	if ample && filled > text/2 {
		m.populate(ctx, mem.Dense(region, text))
	}

	windows, indexes := region[:text], region[text:]
	take := func(free *[]byte, size int) []byte {
		part := (*free)[:size:size]
		*free = (*free)[size:]
		return part
	}
	for i, r := range sizes {
		m.streams[i].start(m.workers[0].comparer, take(&windows, r.text), take(&indexes, r.entries), take(&indexes, r.keys))
	}
	return region, nil
}

// populate has each huge page cleared by one worker. Left to their faults, several would wait for the same.
func (m *merger) populate(ctx context.Context, dense []byte) {
	_ = m.pool.Each(ctx, len(dense)/mem.HugePage, func(_, page int) error { // the first fill notices a cancellation
		mem.Populate(dense, page*mem.HugePage, (page+1)*mem.HugePage)
		return nil
	})
}
