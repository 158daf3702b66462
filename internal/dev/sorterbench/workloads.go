package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/lanrat/extsort"

	"github.com/smoothsort/smoothsort"
)

type workload struct {
	name       string
	recordSize int
	sort       func(*generator) error
}

var workloads = []workload{
	{"text, 100 bytes", 100, sortBytes(fillWithText)},
	{"random bytes, 100 bytes", 100, sortBytes((*generator).fillRandom)},
	{"structs, 100 bytes", 100, sortEvents},
	{"text, 2,000 bytes", 2000, sortBytes(fillWithText)},
}

var ourOptions = smoothsort.SorterOptions{Memory: ourMemory}

// keySize is how many leading bytes of a record are its key, if the record is not a struct.
const keySize = 10

// fillWithText makes a record with random letters as its key, and real text as its value.
func fillWithText(g *generator, record []byte) {
	g.fillLetters(record[:keySize])
	copy(record[keySize:], g.nextText(len(record)-keySize))
}

// sortBytes returns a function that sorts the records that fill makes.
func sortBytes(fill func(g *generator, record []byte)) func(*generator) error {
	return func(g *generator) error {
		input, output := tally{records: g.records}, tally{}
		produce := func(record []byte) []byte {
			fill(g, record)
			if g.Verify {
				input.addChecksum(record[:keySize], record[keySize:])
			}
			return record
		}
		var previous [keySize]byte
		isSorted := true
		consume := func(key, value []byte) {
			isSorted = isSorted && bytes.Compare(previous[:], key) <= 0
			previous = [keySize]byte(key)
			output.records++
			if g.Verify {
				output.addChecksum(key, value)
			}
		}

		var err error
		if g.ChunkSize == 0 {
			err = runSorter(g, produce, consume)
		} else {
			// This is extsort's best case, since it needs no conversion.
			same := func(record []byte) ([]byte, error) { return record, nil }
			compare := func(a, b []byte) int { return bytes.Compare(a[:keySize], b[:keySize]) }
			err = runExtsort(g, same, same, compare,
				func() []byte { return produce(make([]byte, g.recordSize)) },
				func(record []byte) { consume(record[:keySize], record[keySize:]) })
		}
		return cmp.Or(err, checkOutput(input, output, isSorted))
	}
}

// An event is sorted by its user, and the events of a user from the latest to the earliest.
type event struct {
	user string // of userSize letters
	time time.Time
	note string
}

const (
	userSize  = 4
	timeSize  = 8
	noteStart = userSize + timeSize
)

func compareEvents(a, b event) int {
	if order := strings.Compare(a.user, b.user); order != 0 {
		return order
	}
	return b.time.Compare(a.time)
}

func appendEventKey(key []byte, e event) []byte {
	key = smoothsort.AppendStringKey(key, e.user, smoothsort.Ascending)
	return smoothsort.AppendTimeKey(key, e.time, smoothsort.Descending)
}

func appendEvent(dst []byte, e event) ([]byte, error) {
	dst = append(dst, e.user...)
	dst = binary.LittleEndian.AppendUint64(dst, uint64(e.time.UnixNano()))
	return append(dst, e.note...), nil
}

func decodeEvent(encoded []byte) (event, error) {
	if len(encoded) < noteStart {
		return event{}, errors.New("an event is cut short")
	}
	nanoseconds := int64(binary.LittleEndian.Uint64(encoded[userSize:]))
	return event{string(encoded[:userSize]), time.Unix(0, nanoseconds), string(encoded[noteStart:])}, nil
}

func sortEvents(g *generator) error {
	input, output := tally{records: g.records}, tally{}
	verify := func(t *tally, e event) {
		if g.Verify {
			encoded, _ := appendEvent(nil, e)
			t.addChecksum(nil, encoded)
		}
	}
	newYear := time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC)
	produce := func() event {
		var user [8]byte
		g.fillLetters(user[:])
		const year = 365 * 24 * uint64(time.Hour)
		e := event{string(user[:userSize]), newYear.Add(time.Duration(g.random.Uint64() % year)), string(g.nextText(g.recordSize - noteStart))}
		verify(&input, e)
		return e
	}
	var previous event
	isSorted := true
	consume := func(e event) {
		isSorted = isSorted && compareEvents(previous, e) <= 0
		previous = e
		output.records++
		verify(&output, e)
	}

	var err error
	if g.ChunkSize == 0 {
		decode := func(_, value []byte) (event, error) { return decodeEvent(value) }
		err = runTypedSorter(g, smoothsort.Encoding[event]{AppendKey: appendEventKey, AppendValue: appendEvent, Decode: decode}, produce, consume)
	} else {
		encode := func(e event) ([]byte, error) { return appendEvent(make([]byte, 0, g.recordSize), e) }
		err = runExtsort(g, decodeEvent, encode, compareEvents, produce, consume)
	}
	return cmp.Or(err, checkOutput(input, output, isSorted))
}

func runSorter(g *generator, produce func(buffer []byte) []byte, consume func(key, value []byte)) error {
	sorter, err := smoothsort.NewSorter(context.Background(), ourOptions)
	if err != nil {
		return err
	}
	defer sorter.Close()
	buffer := make([]byte, g.recordSize)
	for range g.records {
		record := produce(buffer)
		if err := sorter.Add(record[:keySize], record[keySize:]); err != nil {
			return err
		}
	}
	for record, err := range sorter.All() {
		if err != nil {
			return err
		}
		consume(record.Key, record.Value)
	}
	return nil
}

func runTypedSorter[T any](g *generator, encoding smoothsort.Encoding[T], produce func() T, consume func(T)) error {
	sorter, err := smoothsort.NewTypedSorter(context.Background(), encoding, ourOptions)
	if err != nil {
		return err
	}
	defer sorter.Close()
	for range g.records {
		if err := sorter.Add(produce()); err != nil {
			return err
		}
	}
	for v, err := range sorter.All() {
		if err != nil {
			return err
		}
		consume(v)
	}
	return nil
}

func runExtsort[T any](g *generator, decode func([]byte) (T, error), encode func(T) ([]byte, error), compare func(a, b T) int,
	produce func() T, consume func(T)) error {
	config := extsort.DefaultConfig()
	config.ChunkSize = g.ChunkSize / g.recordSize
	config.NumWorkers = runtime.GOMAXPROCS(0)
	config.TempFilesDir = os.TempDir() // where smoothsort writes

	input := make(chan T, config.SortedChanBuffSize)
	go func() {
		defer close(input)
		for range g.records {
			input <- produce()
		}
	}()
	sorter, output, errs := extsort.Generic(input, decode, encode, compare, config)
	sorter.Sort(context.Background())
	for v := range output {
		consume(v)
	}
	return <-errs
}
