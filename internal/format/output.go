package format

import (
	"bytes"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

// An output holds the lines that a converter has made and the engine has not yet taken.
type output struct {
	chunk  *Chunk
	unread []byte // the part of chunk's Lines that has not been taken
	err    error  // the error that follows the unread lines
}

// refill makes sure that there are unread lines. If the input has ended or failed, it returns that
// error instead.
func (c *converter) refill() error {
	for len(c.unread) == 0 {
		if c.err != nil {
			return c.err
		}
		c.chunk, c.err = c.next()
		if c.err == nil {
			c.unread = c.chunk.Lines
		}
	}
	return nil
}

func (c *converter) Read(p []byte) (int, error) {
	if err := c.refill(); err != nil {
		return 0, err
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	c.chunk.releaseAllBut(c.unread)
	return n, nil
}

// Deposits reports true, as a converter is always a lineio.Depositor.
func (c *converter) Deposits() bool { return true }

// Deposit reserves space in sink for the lines of one chunk after another. The lines are copied by
// the worker that uses the same Chunk next, whose core most likely has them in its cache.
func (c *converter) Deposit(sink lineio.Sink) error {
	defer func() {
		for _, chunk := range c.chunks.all {
			chunk.finishStoring()
		}
	}()
	for {
		if err := c.refill(); err != nil {
			return err
		}
		lines, count := c.unread, c.chunk.lineCount
		// Read must take a long record, since it frees the record's memory as it goes. Besides, counting
		// the lines again after each Read would take quadratic time.
		if len(lines) > longRecord || c.chunk.isLong() {
			return nil
		}
		if count == 0 || len(lines) < len(c.chunk.Lines) {
			count = countLines(lines)
		}
		store := sink.Reserve(len(lines), count, 0)
		if store == nil {
			return nil
		}
		c.unread = nil
		if c.chunk != c.current { // the chunk is not from the pool, so no worker will use it again
			store(lines)
			continue
		}
		// A worker has run the previous store already. Calling it again raises its panic, if it had one.
		c.chunk.finishStoring()
		c.chunk.pendingStore = sync.OnceFunc(func() { store(lines) })
	}
}

// countLines returns the number of lines in a text that ends with its delimiter.
func countLines(lines []byte) int {
	if len(lines) == 0 {
		return 0
	}
	return bytes.Count(lines, lines[len(lines)-1:])
}
