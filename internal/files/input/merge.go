package input

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"os"

	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/shared"
	"github.com/smoothsort/smoothsort/internal/format"
)

// PrepareMerge prepares the Set to have many inputs open at once. It opens up to maxFIFOs named
// pipes before any is read, since a single writer may be waiting to open them all. It must be
// called before the other methods in this file.
func (s *Set) PrepareMerge(maxFIFOs int) {
	s.merging = true
	for i, src := range s.sources {
		s.infos = append(s.infos, Stat(src))
		if _, byPath := src.(*File); !byPath || len(s.pendingSources) == maxFIFOs || !isFIFO(s.infos[i]) {
			continue
		}
		if opened, err := s.openSource(src); err == nil { // an error will recur in Open
			s.pendingSources[i] = opened
		}
	}
}

// SpoolInputsSameAs copies to a spool every input that is the same file as dst. A merge would
// otherwise overwrite that input, or extend it without end, while reading it.
func (s *Set) SpoolInputsSameAs(dst io.Writer) error {
	file, ok := dst.(Statter)
	if !ok {
		return nil
	}
	to, err := file.Stat()
	if err != nil || !to.Mode().IsRegular() {
		return nil
	}
	for i, from := range s.infos {
		if from == nil || !os.SameFile(from, to) {
			continue
		}
		if err := s.spoolInput(i); err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) spoolInput(i int) error {
	original, err := s.openSource(s.sources[i])
	if err != nil {
		return err
	}
	spool := s.config.NewSpool()
	_, err = io.Copy(spool, original)
	s.pendingSources[i] = &source{set: s, name: original.name, reader: spool, info: original.info}
	return cmp.Or(err, original.Close())
}

// HeldDescriptors returns how many descriptors are held for inputs that Open has yet to return.
func (s *Set) HeldDescriptors() int { return len(s.pendingSources) }

// DescriptorsNeeded returns how many descriptors input i must hold while it is open. A regular file
// needs none, because package shared can reopen it for each read.
func (s *Set) DescriptorsNeeded(i int) int {
	if _, byPath := s.sources[i].(*File); byPath && !isRegular(s.infos[i]) {
		return 1
	}
	return 0
}

// Memory estimates how much memory input i needs while it is open. It reads the first bytes of a
// regular file, to tell its compression.
func (s *Set) Memory(i int) int64 {
	memory := 2*format.HeadSize + s.config.LayerMemory
	f, byPath := s.sources[i].(*File)
	if !byPath || !isRegular(s.infos[i]) {
		return memory
	}
	// Any error is reported later, by Open.
	_ = shared.WithOpenFile(f.Path, func(file *os.File) error {
		const headerSize = 64
		byOffset := io.NewSectionReader(file, 0, math.MaxInt64) // on macOS, every open of /dev/stdin shares one offset
		memory += compression.Memory(bufio.NewReaderSize(byOffset, headerSize))
		return file.Close()
	})
	return memory
}

// openShared opens a regular file for a merge, which may have more inputs than descriptors.
func (s *source) openShared(path string) (io.ReadCloser, error) {
	file, err := shared.Open(path)
	if err != nil {
		return nil, err
	}
	s.info, s.byOffset, s.start = file.Info, file, offsetOf(file.Held)
	if file.Held != nil {
		return newCachedReader(file.Held), nil
	}
	return io.NopCloser(s.view()), nil
}
