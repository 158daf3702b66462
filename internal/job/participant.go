package job

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/logs"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/merge"
)

// A Participant does one part of a sort that runs on a cluster. Each process of the cluster uses
// its own: a sort task calls SortRuns, a merge task calls MergeRuns, and the process that submits
// the tasks calls Order.
//
// Each participant opens the first input to learn what the start of the input decides, such as
// which column a key names. Facts that any line may decide, such as the order of day and month, are
// exchanged as Findings.
type Participant struct {
	Options Options
	Inputs  []io.Reader // all inputs of the job, each made by File
	Known   Findings    // what the other participants have found
}

// Findings is what a participant has learnt from its part of the input.
type Findings struct {
	HeaderText       string   // the byte-order mark and the header
	Preambles        []string `json:",omitempty"`
	OutputStyle      charset.OutputStyle
	Dates            times.DateEvidence
	Keys             value.Findings
	Logs             logs.Findings
	AmbiguousDates   bool // the participant failed because no date shows the order of day and month
	FirstCompression string
}

// Join combines f with the findings of a later part of the input.
func (f Findings) Join(later Findings) (_ Findings, err error) {
	if f.HeaderText == "" || f.HeaderText == "\uFEFF" {
		f.HeaderText = later.HeaderText
	}
	var frame format.Frame
	for _, preamble := range slices.Concat(f.Preambles, later.Preambles) {
		frame.AddPreamble(preamble)
	}
	f.Preambles = frame.Preambles()
	transcoder := new(charset.Transcoder)
	if err := cmp.Or(transcoder.Adopt(f.OutputStyle), transcoder.Adopt(later.OutputStyle)); err != nil {
		return f, err
	}
	f.OutputStyle = transcoder.OutputStyle()
	f.FirstCompression = later.FirstCompression // all participants report the same value
	f.Keys = f.Keys.Join(later.Keys)
	f.Logs = f.Logs.Join(later.Logs)
	f.Dates, err = f.Dates.Join(later.Dates)
	return f, err
}

// run is like runJob, but first opens the leading inputs of the whole job, so that every
// participant gets the same header, encoding and order.
func (p Participant) run(ctx context.Context, srcs []io.Reader, work func(j *job, firstCompression string) error) (Stats, error) {
	p.Options.allInputs = p.Inputs
	return runJob(ctx, srcs, p.Options, sorting, func(j *job) error {
		spec, _ := j.layers.records.Spec()
		spec.Times.Adopt(p.Known.Dates)
		j.layers.records.Values().Adopt(p.Known.Keys)
		if c, ok := j.layers.records.(comparableTimesChecker); ok {
			c.AddFindings(p.Known.Logs)
		}
		j.inputs.SetPeers(p.Inputs)
		config := j.inputConfig
		config.Workers = func() int { return 1 }
		all := input.NewSet(ctx, p.Inputs, config)
		for i := 0; i < all.Len() && (i == 0 || !j.layersInitialized()); i++ {
			stream, err := all.Open(i)
			if err != nil {
				return err
			}
			if err := stream.Close(); err != nil {
				return err
			}
		}
		if err := j.compileOrder(); err != nil {
			return err
		}
		return work(j, all.FirstCompression())
	})
}

// layersInitialized reports whether the layers have learnt everything that they take from the start
// of the input: the order, the encoding and the line end.
func (j *job) layersInitialized() bool {
	transcoder := j.layers.transcoder
	return j.orderIsFinal() && (transcoder == nil || transcoder.Started()) && (!j.options.Format().DetectsLayout || transcoder.OutputStyle().LineEnd != "")
}

// A RunStore stores the output of SortRuns: runs, and then trailers, which are text that goes after
// the sorted lines in the output. Each method calls write, and stores what it writes.
type RunStore interface {
	AddRun(write func(io.Writer) error) error
	AddTrailer(write func(io.Writer) error) error // called twice: for the blank rows, then for the footers
}

// SortRuns sorts srcs, a part of the input, into runs of the engine's lines.
func (p Participant) SortRuns(ctx context.Context, srcs []io.Reader, store RunStore) (stats Stats, findings Findings, err error) {
	stats, err = p.run(ctx, srcs, func(j *job, firstCompression string) error {
		err := j.sortRuns(ctx, store)
		findings = Findings{HeaderText: string(j.frame.HeaderText()), Dates: j.spec.Times.DateEvidence(), FirstCompression: firstCompression}
		findings.Preambles = j.frame.Preambles()
		findings.Keys = j.layers.records.Values().Findings()
		findings.AmbiguousDates = errors.Is(err, input.ErrAmbiguousDates)
		if c, ok := j.layers.records.(comparableTimesChecker); ok {
			findings.Logs = c.Findings()
		}
		if j.layers.transcoder != nil {
			findings.OutputStyle = j.layers.transcoder.OutputStyle()
		}
		return err
	})
	return stats, findings, err
}

func (j *job) sortRuns(ctx context.Context, store RunStore) (err error) {
	s := newSorter(j, j.order, j.options.Memory, false, &j.stats)
	defer func() { err = cmp.Or(err, s.close()) }()
	s.storeRun = func(_ context.Context, write func(io.Writer) error) (merge.Source, error) {
		return merge.Source{}, store.AddRun(func(w io.Writer) error {
			if top := j.options.engineLimit(); top > 0 {
				w = &limitWriter{dst: w, delimiter: j.spec.Delimiter(), left: top, discardRest: true}
			}
			return write(w)
		})
	}
	if err := s.readInputs(ctx, s.read); err != nil {
		return err
	}
	if s.builder.Len() > 0 {
		if err := s.spill(ctx); err != nil {
			return err
		}
	}
	return cmp.Or(store.AddTrailer(j.writeBlankRows), store.AddTrailer(j.frame.WriteFooters))
}

// Order returns the order of the lines in the runs. It also reports the problems that show only in
// the joined findings of all participants, which p.Known must hold.
func (p Participant) Order(ctx context.Context) (compiled *order.Order, err error) {
	_, err = p.run(ctx, nil, func(j *job, _ string) error {
		compiled = j.order
		return j.finishValidation(true)
	})
	return compiled, err
}

// Delimiter returns the byte that ends the lines in the runs.
func (o *Options) Delimiter() byte {
	switch {
	case o.Format().Keyed || o.keyedLines:
		return keyed.Delimiter
	case o.ZeroTerminated:
		return 0
	}
	return '\n'
}

// MergeRuns writes one range of the output: the header and the preambles if isFirst is set, then the merged
// lines of the runs that find returns, and then the text of trailers. If there are any lines at all, the
// first range must have some.
func (p Participant) MergeRuns(ctx context.Context, dst io.Writer, isFirst bool, find func(*order.Order) ([]merge.Source, error), trailers []io.Reader) (Stats, error) {
	return p.run(ctx, nil, func(j *job, _ string) error {
		var top []byte
		if isFirst {
			top = []byte(p.Known.HeaderText + strings.Join(p.Known.Preambles, ""))
		}
		j.frame.Replace(top, trailers)
		j.continuesOutput = !isFirst
		if j.layers.transcoder != nil {
			if err := j.layers.transcoder.Adopt(p.Known.OutputStyle); err != nil {
				return err
			}
		}
		runs, err := find(j.order)
		if err != nil {
			return err
		}
		return j.write(ctx, dst, func(w io.Writer) error { return j.mergeLines(ctx, w, j.order, runs, j.options.Memory) })
	})
}

// A CutInfo holds what the start of an input shows about where the input can be cut.
type CutInfo struct {
	format.Divider
	Size     int64 // how many bytes of the file were read; the first excerpt must include them
	Inferred format.Inferred
}

// ReadCutInfo opens an input and returns its CutInfo. The Divider is zero if the input must stay
// whole, because its format is indivisible or its line ends are converted.
func ReadCutInfo(ctx context.Context, src io.Reader, options Options) (info CutInfo, err error) {
	if options.Format().Indivisible || options.convertsLineEnds() {
		return info, nil
	}
	options.Warn = nil
	options.Parallel = 1 // with more workers, decompression would read ahead and inflate Size
	_, err = runJob(ctx, []io.Reader{src}, options, sorting, func(j *job) error {
		stream, err := j.inputs.Open(0)
		if err != nil {
			return err
		}
		err = stream.Close()
		info = CutInfo{stream.Divider, stream.Consumed(), stream.Inferred}
		return err
	})
	return info, err
}

// CutsNeedChecking reports whether the correct reading of an excerpt may depend on text outside it, so
// that a cut is only a guess; see format.Excerpt.
func (o *Options) CutsNeedChecking() bool {
	return o.Format().DetectsLayout || o.RecordLines > 1 || o.Encoding != "" || o.Footer > 0 || o.FooterPrefix != ""
}
