package job

import (
	"cmp"
	"slices"

	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/csv"
	"github.com/smoothsort/smoothsort/internal/format/lines"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A chain is the layers between a job's files and its engine.
type chain struct {
	text    []format.Layer // from a file's bytes to text, in that order
	records format.Format  // from text to the engine's lines
	memory  int64          // about what they need for each input, other than to decompress it
}

// newChain picks the layers that the options call for.
func newChain(o *Options, spec order.Spec, keys []format.Key, checking bool) chain {
	var c chain
	if o.Decompress {
		c.text = append(c.text, compression.Decompressor{})
	}

	var form *charset.Form
	if o.CSV || o.Encoding != "" {
		form = charset.NewForm(cmp.Or(charset.Encoding(o.Encoding), charset.Auto))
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
		config := csv.Config{Spec: spec, Keys: keys, Header: header, HeaderPrefix: o.HeaderPrefix, DecimalMark: o.DecimalMark, Numbered: checking}
		c.records = csv.New(config, form)
	} else {
		c.records = lines.New(lines.Config{Spec: spec, Keys: keys, Header: o.Header, HeaderPrefix: o.HeaderPrefix})
	}
	return c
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
