package job

import (
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/csv"
	"github.com/smoothsort/smoothsort/internal/format/lines"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A chain is the layers between a job's files and its engine.
type chain struct {
	text    []format.Layer // from a file's bytes to text, in that order
	records format.Format  // from text to the engine's lines
	memory  int64          // about what they need for each input, other than to decompress it
}

// newChain picks the layers that the options call for.
func newChain(o *Options, spec order.Spec, keys []format.Key, task task) chain {
	var c chain
	if o.Decompress {
		c.text = append(c.text, newDecompressor(o, task))
	}

	var form *charset.Form
	if o.decodes() {
		form = charset.NewForm(o.encoding(), charset.Fallback(spec.Locale))
		c.text = append(c.text, form)
		c.memory = 256 << 10
	} else {
		c.text = append(c.text, &charset.Bytes{Delimiter: spec.Delimiter()})
	}
	if o.Encoding != "" && !o.CSV && !o.ZeroTerminated { // CSV records keep their own line ends
		c.text = append(c.text, charset.LineEnds{Form: form})
	}

	if o.CSV {
		header := max(o.Header, 0)
		if o.Header == 0 {
			header = csv.AutoHeader
		}
		config := csv.Config{Spec: spec, Keys: keys, Header: header, HeaderPrefix: o.HeaderPrefix, DecimalMark: o.DecimalMark, Numbered: task == checking}
		c.records = csv.New(config, form)
	} else {
		c.records = lines.New(lines.Config{Spec: spec, Keys: keys, Header: o.Header, HeaderPrefix: o.HeaderPrefix})
	}
	return c
}

func newDecompressor(o *Options, task task) compression.Decompressor {
	d := compression.Decompressor{Budget: sync.OnceValue(func() int64 { return limits.Budget(o.Memory) })}
	if budget := d.Budget; task == merging {
		d.Budget = func() int64 { return budget() / 2 } // at least two inputs are open at once
	}
	return d
}

// inputWorkers returns how many workers share the reading of one input. In a merge
// they have an input each.
func (o *Options) inputWorkers(task task) int {
	if task == merging {
		return 1
	}
	return limits.Workers(o.Memory, o.Parallel)
}

// layers returns the whole chain, in the order in which an input passes it.
func (c *chain) layers() []format.Layer { return append(slices.Clip(c.text), c.records) }

// A conversion appends to dst what text becomes on its way out.
type conversion func(dst, text []byte) []byte

// mirror returns the conversions that undo some layers, the last one first.
func mirror(layers ...format.Layer) (steps []conversion) {
	for _, layer := range slices.Backward(layers) {
		if r, ok := layer.(format.Restorer); ok {
			steps = append(steps, r.Restore)
		}
	}
	return steps
}
