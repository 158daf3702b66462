package logs

import (
	"bytes"
	"io"
	"sync"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

const (
	// chunkSize is how many bytes of a log one worker converts at a time.
	chunkSize = 256 << 10
	// keyedChunkSize is the room for a chunk's keyed lines. It is enough unless the lines are very short.
	keyedChunkSize = chunkSize + chunkSize/2
	// maxSections limits the work that a worker spends on a chunk in which the fast path keeps stopping.
	maxSections = 256
	// chunkMemory is the memory that one chunk may need.
	chunkMemory = chunkSize + keyedChunkSize + 128<<10
)

// A chunk is a part of a log that one worker converts by the fast path, as far as that can be done without knowing the
// lines before it. It starts and ends anywhere, even in the middle of a line.
type chunk struct {
	// The reader sets these before it starts the worker.
	text    []byte
	file    io.ReaderAt // if not nil, the worker reads the text from here
	offset  int64       // of the text in file
	fast    fastPath
	cache   timeCache // the reader's cache at that time, which the worker keeps up to date by guessing
	parser  *times.Parser
	context times.LogContext
	lineEnd byte

	// The worker sets these. The whole lines of the text are text[linesStart:linesEnd].
	linesStart, linesEnd int
	needsEscapes         bool
	sections             []section
	keyed                []byte // the keyed lines of all sections

	storing sync.WaitGroup // counts the goroutines that are copying from keyed to the engine
}

// A section is consecutive lines of a chunk that the worker has converted with one timeCache.
type section struct {
	fastProgress
	start, end int // in the chunk's text
	cache      timeCache

	keyedStart, keyedEnd int // in the chunk's keyed lines
	lastEntry            int // where in those its last entry starts; keyedStart if it starts none
}

// convert is the worker's task. It fails only if the text cannot be read from the file.
func (c *chunk) convert() error {
	if c.file != nil {
		if _, err := c.file.ReadAt(c.text, c.offset); err != nil {
			return err
		}
	}
	c.linesStart = bytes.IndexByte(c.text, c.lineEnd) + 1
	c.linesEnd = scan.LastIndex(c.text, c.lineEnd) + 1
	c.needsEscapes = keyed.NeedsEscapes(c.text[c.linesStart:c.linesEnd])
	c.sections = c.sections[:0]
	c.storing.Wait()
	c.keyed = mem.Grow(c.keyed[:0], keyedChunkSize)
	if !c.needsEscapes {
		c.convertLines()
	}
	return nil
}

// convertLines fills c.sections and c.keyed. It leaves out each line that the fast path cannot handle, and stops early
// if it runs out of room.
func (c *chunk) convertLines() {
	var finder scan.Finder
	var batch [scan.BatchSize]scan.Span
	var lineTimes [scan.BatchSize]times.Instant
	for at := c.linesStart; at < c.linesEnd; {
		lines := finder.Find(batch[:], c.text[:c.linesEnd], at, c.lineEnd)
		end := int(lines[len(lines)-1].End) + 1
		if cap(c.keyed)-len(c.keyed) < end-at+len(lines)*entryOverhead+mem.Slack {
			return
		}
		at = end
		for len(lines) > 0 {
			if len(c.sections) == maxSections {
				return
			}
			read := c.fast.readTimes(lineTimes[:], c.text, lines, &c.cache, times.Instant{})
			if read.lines > 0 {
				c.addToSection(lines[:read.lines], lineTimes[:], read)
			}
			lines = lines[read.lines:]
			if len(lines) > 0 {
				c.guessCache(lines[0].In(c.text))
				lines = lines[1:]
			}
		}
	}
}

// addToSection converts lines whose times have been read. They extend the last section if they directly follow it.
func (c *chunk) addToSection(lines []scan.Span, lineTimes []times.Instant, read fastProgress) {
	start := int(lines[0].Start)
	if len(c.sections) == 0 || c.sections[len(c.sections)-1].end != start {
		c.sections = append(c.sections, section{start: start, cache: c.cache, keyedStart: len(c.keyed), lastEntry: len(c.keyed)})
	}
	s := &c.sections[len(c.sections)-1]
	var lastEntry int
	c.keyed, lastEntry = c.fast.appendLines(c.keyed, c.text, lines, lineTimes)
	s.end, s.keyedEnd = int(lines[len(lines)-1].End)+1, len(c.keyed)
	s.lines += read.lines
	s.entries += read.entries
	if read.entries > 0 {
		s.latest, s.lastEntry = read.latest, lastEntry
	}
}

// guessCache is called for a line that the fast path cannot handle, such as the first line of a new hour. If the line has
// a time in the usual place, the reader will probably cache that time, so the worker caches it too.
func (c *chunk) guessCache(line []byte) {
	at := c.fast.pattern.locate(line)
	if at < 0 {
		return
	}
	if value, ok := c.parser.ParseLog(line[at:], c.context); ok {
		c.cache.remember(line[at:], &value)
	}
}
