package smoothsort

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/job/fieldnames"
	"github.com/smoothsort/smoothsort/internal/job/recordsort"
)

// A Sorter sorts records that need not fit in memory. Each record has a key and a value, which may be empty
// and may contain any bytes. Records are ordered by their keys, as [bytes.Compare] would order them, and those
// with equal keys keep the order in which they were added. [AppendStringKey] explains how to make a key from
// several fields. To sort values of a Go type, use a [TypedSorter].
//
// Add all records with [Sorter.Add], and then read them in one loop over [Sorter.All]:
//
//	sorter, err := smoothsort.NewSorter(ctx, smoothsort.SorterOptions{Memory: 64 << 20})
//	if err != nil {
//		return err
//	}
//	defer sorter.Close()
//
//	for _, u := range users {
//		if err := sorter.Add([]byte(u.Name), u.Photo); err != nil {
//			return err
//		}
//	}
//	for record, err := range sorter.All() {
//		if err != nil {
//			return err
//		}
//		fmt.Printf("%s has a photo of %d bytes\n", record.Key, len(record.Value))
//	}
//
// Whenever its memory is full, a Sorter sorts the records that it holds and writes them to a temporary file.
// It frees its goroutines, its files and the memory that holds the records when the loop over All ends for any
// reason, when it fails, when its context is cancelled, or when it is closed.
//
// A Sorter works on all cores, but its methods are not safe for concurrent use. To stop it from another
// goroutine, cancel its context.
type Sorter struct{ sorter *recordsort.Sorter }

// A Record is a key and a value that [Sorter.All] yields. Their bytes are valid only until the loop moves on to
// the next record or ends. To keep either, copy it, for example with [bytes.Clone].
type Record struct{ Key, Value []byte }

// SorterOptions configures a [Sorter] or a [TypedSorter]. The zero value selects the defaults. No option
// changes the order of the records.
type SorterOptions struct {
	// Memory is the budget in bytes. The default is half of the memory that is available. With a budget of
	// 8 MiB or more, a Sorter adds at most 1.1 × Memory + 20 MiB to the process, plus about six times the size of
	// its largest record. Much of that is outside the Go heap, where GOMEMLIMIT does not count it. A smaller budget
	// works too, but is slower and saves little.
	Memory int64

	// Parallel is the most goroutines that sort or merge at once. The default is GOMAXPROCS.
	Parallel int

	// TempDirs lists the directories for temporary files. The default is $TMPDIR or [os.TempDir].
	// They are used in turn, and when one is full, writing goes on in the next. A directory is not checked
	// until it is needed, which none is unless the records exceed Memory.
	TempDirs []string

	// Codec points to the way to compress temporary files. For example, new(codec.Zstd) is a pointer to that
	// constant. nil selects [codec.Auto], which removes the prefix that each key shares with the key before it,
	// and also compresses the rest if the disk is slow or short of space.
	Codec *codec.Kind
}

// NewSorter returns an empty Sorter, which the caller must close. It returns an error only if the options
// are invalid. Once ctx is cancelled, the Sorter stops, and its methods report ctx.Err().
func NewSorter(ctx context.Context, options SorterOptions) (*Sorter, error) {
	tuning := job.Options{
		Memory:   options.Memory,
		Parallel: options.Parallel,
		TempDirs: slices.Clone(options.TempDirs),
		Codec:    codec.Auto,
		Reword:   fieldnames.Translator("SorterOptions"),
	}
	if options.Codec != nil {
		tuning.Codec = *options.Codec
	}
	switch {
	case tuning.Memory < 0:
		return nil, errors.New("smoothsort: SorterOptions.Memory is negative")
	case tuning.Parallel < 0:
		return nil, errors.New("smoothsort: SorterOptions.Parallel is negative")
	case tuning.Codec > codec.Auto:
		return nil, errors.New("smoothsort: SorterOptions.Codec is an unknown codec")
	}
	return &Sorter{recordsort.New(ctx, tuning)}, nil
}

// Add adds a record. It copies key and value, so the caller may reuse them. Together they may have up to 500 MiB.
//
// Temporary files are written in the background, so Add may report a failure, such as a full disk, that
// earlier records led to. Once Add has failed, later calls of Add and All report the same error, so records
// are never lost unnoticed. It is an error to call Add once a loop over All has begun, but that does not disturb the loop.
func (s *Sorter) Add(key, value []byte) error { return s.sorter.Add(key, value) }

// All returns an iterator over the records in order. The bytes of each [Record] are reused after its step
// of the loop, so copy any that you keep.
//
// If the sort fails or is stopped, the iterator yields an empty Record with the error, and then ends. Always
// check the error, since an empty Record is also a valid one. A loop that ends without an error has seen every record.
//
// The records can be read only once. Leaving the loop early discards the rest, and a second loop yields an error.
func (s *Sorter) All() iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		err := s.sorter.Each(func(key, value []byte) bool { return yield(Record{key, value}, nil) })
		if err != nil {
			yield(Record{}, err)
		}
	}
}

// Stats describes the sort. Lines is the number of records added so far, and InputBytes is the size of their keys
// and values. The other fields are set once the loop over All has ended, or the Sorter has been closed.
func (s *Sorter) Stats() Stats { return publicStats(s.sorter.Stats()) }

// Close discards any records that have not been read, and waits until the Sorter has freed its goroutines,
// memory and files. It may be called more than once.
func (s *Sorter) Close() { s.sorter.Close() }
