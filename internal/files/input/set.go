// Package input opens a job's inputs, and passes each through the layers that decompress, decode
// and parse it (see package format).
package input

import (
	"cmp"
	"context"
	"io"
	"io/fs"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/format"
)

// Config says what is done to each input.
type Config struct {
	Layers         []format.Layer
	LayerMemory    int64 // an estimate for each input, not counting decompression
	Frame          *format.Frame
	Warn           func(error)
	Progress       func(bytes int)      // counts bytes before decompression
	NewSpool       func() io.ReadWriter // returns a buffer of unlimited size
	LongRecordSize func() int64         // the size of a record beyond which a stray quote is looked for
	Workers        func() int           // returns the number for each input, which may take a moment to find out

	// PrefetchMemory, if not nil, enables prefetching (see prefetch.go) and returns the memory that
	// it may use. The inputs must then be opened in order, and the first layer must be the one that
	// decompresses.
	PrefetchMemory func() int64

	DateOrderError func() error // becomes format.Input.DateOrderError; nil if dates cannot be ambiguous
}

// A Set holds a job's inputs. They must be opened one at a time, and may then be read concurrently.
type Set struct {
	ctx     context.Context // cancels all reading
	config  Config
	sources []io.Reader
	peers   []io.Reader // all inputs of the job; on a cluster, more than sources
	merging bool
	infos   []fs.FileInfo // of each source at the time of PrepareMerge; nil for one that is not a file

	firstCompression string
	textSize         atomic.Int64

	pendingSources map[int]*source // by index: opened for a merge, but without layers yet
	pendingStreams map[int]*Stream // by index: opened with their layers, but not yet returned by Open
	prefetcher     *prefetcher     // nil until an input turns out to be compressed
	hasWidePipe    atomic.Bool     // the buffer of one input's pipe is enlarged, which only one may be at a time
}

// NewSet returns a Set of sources. It does not open or read any of them.
func NewSet(ctx context.Context, sources []io.Reader, config Config) *Set {
	return &Set{ctx: ctx, config: config, sources: sources, peers: sources, pendingSources: map[int]*source{}, pendingStreams: map[int]*Stream{}}
}

// Len returns the number of inputs.
func (s *Set) Len() int { return len(s.sources) }

// Source returns input i as it was given to NewSet.
func (s *Set) Source(i int) io.Reader { return s.sources[i] }

// OpenEarly opens input i so that the layers see its header, and keeps the stream for a later Open.
func (s *Set) OpenEarly(i int) error {
	if s.pendingStreams[i] != nil {
		return nil
	}
	stream, err := s.openLayers(i)
	if err != nil {
		return err
	}
	s.pendingStreams[i] = stream
	if stream.source.total == 0 { // free the descriptor, since any number of inputs may be empty
		return stream.Close()
	}
	return nil
}

// Close closes the inputs that were opened early or prefetched, and that Open never returned.
func (s *Set) Close() error {
	err := s.prefetcher.close()
	for _, src := range s.pendingSources {
		err = cmp.Or(err, src.Close())
	}
	for _, stream := range s.pendingStreams {
		err = cmp.Or(err, stream.Close())
	}
	return err
}

// Open opens input i. The caller must close the Stream.
func (s *Set) Open(i int) (_ *Stream, err error) {
	stream := s.pendingStreams[i]
	delete(s.pendingStreams, i)
	if stream == nil {
		if stream, err = s.openLayers(i); err != nil {
			return nil, err
		}
	}
	if s.merging && stream.MayHaveAmbiguousDates() {
		// A merge reads its inputs concurrently once they are open, so this is the only chance to
		// scan the following inputs for the order of dates.
		if err := parallel.Guard(stream.ParseFirstRecords); err != nil {
			return nil, cmp.Or(WrapError(stream.Name, err), stream.Close())
		}
	}
	stream.returnedByOpen = true
	return stream, nil
}

// FirstCompression returns the compression of the first input, once that has been opened.
func (s *Set) FirstCompression() string { return s.firstCompression }

// TextSize returns how many bytes of the inputs have been read, after any decompression. Each
// Stream is counted up to its latest call of CountText or Close.
func (s *Set) TextSize() int64 { return s.textSize.Load() }

// openStream returns input i without layers, except that a prefetched input may have the first.
func (s *Set) openStream(i int) (*Stream, error) {
	stream, err := s.takePrefetched(i)
	if stream != nil || err != nil {
		return stream, err
	}
	src := s.pendingSources[i]
	delete(s.pendingSources, i)
	if src == nil {
		if src, err = s.openSource(s.sources[i]); err != nil {
			return nil, err
		}
	}
	return s.newStream(src), nil
}

func (s *Set) openLayers(i int) (*Stream, error) {
	stream, err := s.openStream(i)
	if err != nil {
		return nil, err
	}
	src := stream.source
	stream.Label = Label(s.sources[i])
	if err := parallel.Guard(func() error { return s.addLayers(stream) }); err != nil {
		if src.err != nil && src.err != io.EOF {
			err = src.err // a layer that only peeked may have mistaken the error for the end
		}
		return nil, cmp.Or(WrapError(stream.Name, err), stream.Close())
	}
	stream.index = i
	if i == 0 {
		s.firstCompression = stream.Compression
	}
	if stream.Compression != "" || s.prefetcher != nil {
		s.prefetchAfter(i)
	}
	if s.prefetcher != nil {
		stream.Memory += s.prefetcher.memory
	}
	return stream, nil
}

func (s *Set) newStream(src *source) *Stream {
	stream := &Stream{source: src}
	stream.Input = format.Input{
		Reader:         src,
		Name:           src.name,
		Frame:          s.config.Frame,
		Warn:           func(err error) { s.config.Warn(WrapError(src.name, err)) },
		WarnUnprefixed: s.config.Warn,
		SourceStalled:  src.stalled,
		NewSpool:       s.config.NewSpool,
		LongRecordSize: s.config.LongRecordSize,
		Workers:        s.config.Workers,
		Modified:       src.modified(),
		Reread:         s.rereader(src),
		Peers:          func() []format.Rereader { return s.peerRereaders(src) },

		DateOrderError:  s.config.DateOrderError,
		ScanLaterInputs: func() error { return s.scanLaterInputs(stream) },
	}
	stream.OnClose(func() error {
		stream.CountText()
		return src.Close()
	})
	stream.raw = stream.Lookahead()
	return stream
}

func (s *Set) addLayers(stream *Stream) error {
	if _, err := stream.raw.Peek(1); err != nil && err != io.EOF {
		return err
	}
	if e, ok := stream.source.reader.(*Excerpt); ok {
		stream.Excerpt = e.Excerpt
		stream.OnClose(func() error {
			e.Inferred = stream.Inferred
			return nil
		})
		if e.StartsMidInput {
			return s.resumeExcerpt(stream, e)
		}
	}
	for _, layer := range s.config.Layers[stream.layersApplied:] {
		if err := layer.Open(&stream.Input); err != nil {
			return err
		}
	}
	return nil
}
