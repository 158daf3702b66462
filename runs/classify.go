package runs

import (
	"bytes"
	"math/rand/v2"

	"github.com/smoothsort/smoothsort/internal/order"
)

// oversampling is the number of sampled lines to a range. With 8, the largest of
// a thousand ranges has about 2.6 times the mean size.
const oversampling = 8

// A classifier tells the key range of a line. Ranges end at fences, which are
// lines of the input. Fences adapt to any distribution of keys, where the
// leading bytes of URLs or timestamps would put every line in one range.
type classifier struct {
	fences []fence // ascending; the last stands for the end of all keys
	equal  []bool  // for each range, whether it is for lines equal to a fence
	limit  int     // the key length that tells the fences apart
	trie   *node
}

type fence struct {
	line, key []byte
	below     uint16 // the range that ends here
	frequent  bool   // lines equal to this one go to a range of their own, below+1
}

func (s *sorter) newClassifier(refs []ref, ranges int) *classifier {
	// One line from a random place in each stretch, so that no period in the
	// input can mislead. The seed is fixed to make the counts repeatable.
	rng, stride := rand.New(rand.NewPCG(1, 1)), len(refs)/(ranges*oversampling)
	s.refs = s.refs[:0]
	for at := 0; at < len(refs); at += stride {
		s.refs = append(s.refs, refs[at+rng.IntN(min(stride, len(refs)-at))])
	}
	s.sort()

	c, since := &classifier{limit: 8}, 0
	for i, next := 0, 0; i < len(s.refs); i = next {
		next = i + 1 + int(s.repeats[i])
		frequent := next-i >= oversampling/2
		if since += next - i; frequent || since >= oversampling {
			c.addFence(s.coder, s.lines.get(s.refs[i]), frequent)
			since = 0
		}
	}
	for i := range c.fences {
		f := &c.fences[i]
		f.key = f.key[:min(len(f.key), c.limit)]
	}
	c.fences, c.equal = append(c.fences, fence{below: uint16(len(c.equal))}), append(c.equal, false)
	c.trie = newNode(c.fences, 0, len(c.fences)-1, 0)
	return c
}

func (c *classifier) addFence(coder *order.Coder, line []byte, frequent bool) {
	f := fence{line, coder.AppendKey(nil, line, 0, order.MaxKey), uint16(len(c.equal)), frequent}
	if len(c.fences) > 0 {
		c.limit = max(c.limit, order.SharedPrefix(f.key, c.fences[len(c.fences)-1].key)+1)
	}
	if c.equal = append(c.equal, false); frequent {
		c.equal, c.limit = append(c.equal, true), max(c.limit, len(f.key)+1)
	}
	c.fences, c.limit = append(c.fences, f), min(c.limit, order.MaxKey)
}

// classify sets ids to the ranges of the lines.
func (s *sorter) classify(ids []uint16, refs []ref, c *classifier) {
	plain := s.coder.Plain()
	for i, r := range refs {
		line := s.lines.get(r)
		key := line[:min(len(line), c.limit)]
		if !plain {
			s.keys = s.coder.AppendKey(s.keys[:0], line, 0, c.limit)
			key = s.keys
		}
		from, to := c.trie.find(key)
		if from == to {
			ids[i] = c.fences[from].below
		} else {
			ids[i] = c.search(s.coder, line, key, from, to)
		}
	}
}

// search finds a line's range among the fences from to to, where the trie could not.
func (c *classifier) search(coder *order.Coder, line, key []byte, from, to int) uint16 {
	alone := to-from == 1
	for from < to {
		middle := (from + to) / 2
		f := &c.fences[middle]
		side := bytes.Compare(key, f.key)
		// If no other fence has this key, all lines that do can go to one side.
		if side == 0 && (f.frequent || !alone) && (len(key) == c.limit || !coder.Exact(0)) {
			side = coder.Compare(line, f.line)
		}
		switch {
		case side > 0:
			from = middle + 1
		case side < 0:
			to = middle
		case f.frequent:
			return f.below + 1
		default:
			return f.below
		}
	}
	return c.fences[from].below
}
