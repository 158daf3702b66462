package job

import (
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/csv"
	"github.com/smoothsort/smoothsort/internal/format/jsonl"
	"github.com/smoothsort/smoothsort/internal/format/lines"
	"github.com/smoothsort/smoothsort/internal/format/logs"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A chain is the layers between a job's files and its engine.
type chain struct {
	text    []format.Layer // from a file's bytes to text, in that order
	records recordFormat   // from text to the engine's lines
	logs    *logs.Format   // records, under Log
	form    *charset.Form  // among the first; nil if lines are bytes
	memory  int64          // about what they need for each input, other than to decompress it
}

// A recordFormat is a Format, with what it learns of the keys.
type recordFormat interface {
	format.Format
	Values() *value.Reader
}

// newChain picks the layers that the options call for.
func newChain(o *Options, spec order.Spec, keys []format.Key, task task, tools *compression.Tools) (c chain, err error) {
	if o.Decompress {
		c.text = append(c.text, compression.Decompressor{Budget: o.windowBudget(task), Tools: tools})
	}
	c.addDecoding(o, spec, keys)
	footer := format.Footer{Records: max(o.Footer, 0), Prefix: o.FooterPrefix}
	if !o.CSV { // whose records may take several lines, and so has margins of its own
		c.text = append(c.text, lines.Margins{Delimiter: spec.Delimiter(), Header: o.Header, Prefixes: o.HeaderPrefixes, Footer: footer})
	}
	if o.Log {
		c.memory += logs.Memory
	} else if o.CSV || o.JSONL || format.Named(keys) || spec.Uses(order.ValueOrderings) {
		c.memory += format.ChunkMemory
	}

	switch {
	case o.CSV:
		c.memory += csv.PreviewMemory
		c.records = csv.New(csv.Config{
			Spec: spec, Keys: keys, Header: o.csvHeader(), Prefixes: o.HeaderPrefixes, Footer: footer, FooterGiven: o.Footer != 0 || o.FooterPrefix != "",
			Quoting: o.Quoting, DecimalMark: o.DecimalMark, Numbered: task == checking,
		}, c.form)
	case o.JSONL:
		c.records, err = jsonl.New(spec, keys, task == checking)
	case o.Log:
		c.logs, err = logs.New(logs.Config{
			Spec: spec, Keys: keys, TimeFormat: o.TimeFormat, Debug: o.Debug, Merging: task == merging, Checking: task == checking,
			WithName: o.WithFilename && task != checking, WholeEntries: o.Unique || o.Top != 0 || task == checking,
		})
		c.records = c.logs
	default:
		c.records = lines.New(spec, keys, o.DecimalMark, task != sorting)
	}
	return c, err
}

func (c *chain) addDecoding(o *Options, spec order.Spec, keys []format.Key) {
	if !o.decodes() {
		c.text = append(c.text, &charset.Bytes{Delimiter: spec.Delimiter()})
		return
	}
	if o.Log && o.Encoding == "" {
		c.form = charset.NewBOMOnlyForm(charset.Fallback(spec.Locale))
		c.text = append(c.text, c.form)
		return
	}
	var names []string
	for _, k := range keys {
		if k.Name != "" && !o.JSONL {
			names = append(names, k.Name)
		}
	}
	c.form = charset.NewForm(o.encoding(), charset.Fallback(spec.Locale), names...)
	c.text = append(c.text, c.form)
	c.memory += 256 << 10
	if o.convertsLineEnds() {
		c.text = append(c.text, charset.LineEnds{Form: c.form})
	}
}

func (o *Options) csvHeader() int {
	if o.Header == 0 {
		return csv.AutoHeader
	}
	return max(o.Header, 0)
}

// windowBudget returns the memory in which a decompressor's window must fit.
func (o *Options) windowBudget(task task) func() int64 {
	budget := sync.OnceValue(func() int64 { return limits.Budget(o.Memory) })
	if task == merging { // at least two inputs are open at once
		return func() int64 { return budget() / 2 }
	}
	return budget
}

// inputWorkers returns how many workers share the reading of one input. In a merge
// they have an input each, and a check must number its lines as they come.
func (o *Options) inputWorkers(task task) int {
	if task != sorting {
		return 1
	}
	return limits.Workers(o.Memory, o.Parallel)
}

// layers returns the whole chain, in the order in which an input passes it.
func (c *chain) layers() []format.Layer { return append(slices.Clip(c.text), c.records) }

// mirror returns the steps that undo some layers, the last one first.
func mirror(layers ...format.Layer) (steps []format.Restorer) {
	for _, layer := range slices.Backward(layers) {
		if r, ok := layer.(format.Restorer); ok {
			steps = append(steps, r)
		}
	}
	return steps
}
