package job

import (
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/lines"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/limits"
)

// A layerChain holds the layers between a job's files and its engine (see package format).
type layerChain struct {
	text       []format.Layer      // turn a file's bytes into text, in this order
	records    driver.Format       // turns text into the engine's lines
	transcoder *charset.Transcoder // the text layer that decodes; nil if lines are plain bytes
	memory     int64               // an estimate for each input, not counting decompression
}

// newLayerChain returns the layers that the options call for.
func (j *job) newLayerChain() (c layerChain, err error) {
	o, spec, keys, mode := &j.options, j.givenSpec, j.givenKeys, j.mode
	if o.Decompress {
		c.text = append(c.text, compression.Decompressor{Budget: o.windowBudget(mode), Tools: j.tools, OnBinary: o.binaryInputHandler()})
	}
	c.addDecoding(o, spec, keys)
	config := driver.Config{
		Spec: spec, Keys: keys, Transcoder: c.transcoder, Merging: mode == merging, Checking: mode == checking,
		Header: max(o.Header, 0), Prefixes: o.HeaderPrefixes,
		Footer: format.Footer{Records: max(o.Footer, 0), Prefix: o.FooterPrefix}, FooterGiven: o.Footer != 0 || o.FooterPrefix != "",
		Quoting: o.Quoting, DecimalMark: o.DecimalMark, TimeFormat: o.TimeFormat, Debug: o.Debug, WithName: o.WithFilename,
		WholeRecords: o.Unique || o.Top != 0 || o.GroupOption() != "" || mode == checking, Now: time.Now,
		Counted: o.counts(), CountName: o.CountName, ComparesFiles: o.comparesFiles(), MainHeader: j.mainHeader,
	}
	if config.Splitter, err = o.splitter(); err != nil {
		return c, err
	}
	zones, err := o.loadInputZones()
	if err != nil {
		return c, err
	}
	config.ZoneOf, config.Window = zones.zoneOf, o.window()
	if !j.isReference {
		zones.warnOfUnmatched(o.allInputs, j.warn)
	}
	if !o.Format().DetectsLayout {
		c.text = append(c.text, lines.HeaderFooter{
			Delimiter: spec.Delimiter(), Header: config.Header, Prefixes: config.Prefixes, Footer: config.Footer, Splitter: config.Splitter,
		})
	} else if o.Header == 0 {
		config.Header = driver.AutoHeader
	}
	if c.records, err = o.Format().New(config); err != nil {
		return c, err
	}
	if (o.Unique || o.KeepLast) && !o.KeepSingle && !o.counts() && mode != checking && !j.isReference {
		c.records.Values().WatchEmptyKeys()
	}
	c.memory += c.records.Memory()
	return c, nil
}

// binaryInputHandler returns the compression.Decompressor.OnBinary for the options. It is nil if they give
// NUL bytes a meaning in text.
func (o *Options) binaryInputHandler() func(*format.Input) error {
	if o.ZeroTerminated || o.Separator == "\x00" || o.Encoding != "" && o.encoding().IsUTF16() {
		return nil
	}
	var warning format.Warning
	return func(in *format.Input) error {
		const problem = "the decompressed data is binary and not lines of text"
		if slices.Contains(o.ReplacedInputs, in.Name) {
			return errors.New(problem + ", so sorting it in place would destroy it; if that is intended, give -o another file")
		}
		if !o.Format().OrdersByTime { // a crash can leave NUL bytes anywhere in a log
			warning.ForInput(in, errors.New(problem+", so the sorted output will not be a valid file of its kind"))
		}
		return nil
	}
}

func (c *layerChain) addDecoding(o *Options, spec order.Spec, keys []format.Key) {
	if !o.decodes() {
		c.text = append(c.text, &charset.Bytes{Delimiter: spec.Delimiter()})
		return
	}
	if o.Format().Decoding == driver.DecodeIfBOM && o.Encoding == "" {
		c.transcoder = charset.NewBOMOnlyTranscoder(charset.Fallback(spec.Locale))
		c.text = append(c.text, c.transcoder)
		return
	}
	var names []string
	for _, k := range keys {
		if k.Name != "" && o.Format().Naming != driver.Paths {
			names = append(names, k.Name)
		}
	}
	c.transcoder = charset.NewTranscoder(o.encoding(), charset.Fallback(spec.Locale), names...)
	c.text = append(c.text, c.transcoder)
	c.memory += 256 << 10
	if o.convertsLineEnds() {
		c.text = append(c.text, charset.LineEnds{Transcoder: c.transcoder})
	}
}

// window returns --since and --until, with the times that their meaning depends on.
func (o *Options) window() driver.Window {
	if o.Since == "" && o.Until == "" {
		return driver.Window{}
	}
	w := driver.Window{Since: o.Since, Until: o.Until, Started: o.Started}
	for _, src := range o.allInputs {
		written := o.Started
		if info := input.Stat(src); info != nil && info.Mode().IsRegular() {
			written = info.ModTime()
		}
		if written.After(w.LastWrite) {
			w.LastWrite = written
		}
	}
	return w
}

// windowBudget returns a function that gives the memory in which a decompressor's window must fit.
func (o *Options) windowBudget(mode mode) func() int64 {
	budget := sync.OnceValue(func() int64 { return limits.Budget(o.Memory) })
	if mode == merging { // at least two inputs are open at once
		return func() int64 { return budget() / 2 }
	}
	return budget
}

// inputWorkers returns how many workers share the reading of one input. Only a sort uses several.
// In a merge each worker has an input of its own, and a check must number the lines as they come.
func (o *Options) inputWorkers(mode mode) int {
	if mode != sorting {
		return 1
	}
	return limits.Workers(o.Memory, o.Parallel)
}

// all returns every layer, in the order in which an input passes through them.
func (c *layerChain) all() []format.Layer { return append(slices.Clip(c.text), c.records) }

// restorersOf returns the layers that have something to undo on output, in reverse order.
func restorersOf(layers ...format.Layer) (steps []format.Restorer) {
	for _, layer := range slices.Backward(layers) {
		if r, ok := layer.(format.Restorer); ok {
			steps = append(steps, r)
		}
	}
	return steps
}
