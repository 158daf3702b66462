package merge

import (
	"context"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// roundBytes is how much text, for each worker, the windows together hold
// beyond their minimum sizes, if memory allows. It is enough to make the waits
// between rounds negligible, and still fits in the cache.
const roundBytes = 1280 << 10

// bufferSizes holds the sizes in bytes of an open source's buffers: the text of
// its window, and the entries and keys of its index.
type bufferSizes struct{ text, entries, keys int }

// minRead returns the smallest read that is efficient.
func (s Source) minRead() int {
	if s.Run {
		return codec.BlockSize
	}
	return 8 << 10
}

// minExtraText returns how much text the source's window should hold beyond its
// minimum size, however many sources there are. A few runs often have far more
// lines in a key range than the others, and a round ends as soon as one window
// is used up.
func (s Source) minExtraText() int {
	if s.Run {
		return 3 * codec.BlockSize
	}
	return 0
}

// minBufferSizes returns the smallest buffers that keep rounds long. A key
// buffer is needed only if madeKeys is set, which means that keys are not
// substrings of their lines.
func (s Source) minBufferSizes(madeKeys bool) bufferSizes {
	const spare = 2 * mem.Slack // for reading past the last line, and its delimiter

	// kept is the text that a window may still hold when it is refilled.
	// entries and keys are enough to index about one read.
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

// planBuffers returns the buffer sizes for each source. A source gets its
// minimum sizes and, as far as memory allows, a share of the round's text and
// an index as large as its window. An index of that size covers the whole
// window unless lines are shorter than entries, and its pages are touched only
// as needed.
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
		const cacheLine = 64 // rounding up aligns the entries, and keeps streams off each other's cache lines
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

// mapBuffers allocates the buffers of all streams in one region, which the
// caller must unmap, and starts the streams. The windows come first in the
// region, and get huge pages only if the inputs are known to be large enough to
// fill most of them. Page faults take a good part of the time in a merge of
// some dozens of megabytes, but clearing huge pages would in a tiny merge.
func (m *merger) mapBuffers(ctx context.Context, sizes []bufferSizes) (region []byte, err error) {
	var total, text, filled int
	for i, r := range sizes {
		total += r.size()
		text += r.text
		filled += int(min(lineio.Size(m.streams[i].reader), int64(r.text)))
	}
	region, err = mem.MapSparse(max(total, mem.HugePage)) // a smaller region could not get a huge page
	if err != nil {
		return nil, err
	}
	ample := int64(total) <= m.memory/4 // huge pages are resident as a whole, which a tight budget cannot afford
	if ample && filled > text/2 {
		// Populate starts only one worker for each huge page. Start all now, so that they wake while the pages are cleared.
		m.pool.Start()
		// Each huge page is faulted in by one worker. Otherwise several would fault on the same page, and
		// all wait while it is cleared.
		m.pool.Populate(ctx, mem.UseHugePages(region, text), mem.HugePage)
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
