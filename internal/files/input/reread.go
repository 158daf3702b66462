package input

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"math"

	"github.com/smoothsort/smoothsort/internal/format"
)

// A regular file that is named on the command line can be read a second time. That is done by offset,
// through the descriptor that is already open. Opening its path again would be wrong in two ways: a
// log may have been rotated since, and on macOS and the BSDs every open of /dev/stdin shares one offset.

// A fileView is a source that reads an open file by offset, and so leaves the file's own offset alone.
type fileView struct {
	*io.SectionReader
	src *source
}

func (v fileView) Name() string               { return v.src.name }
func (v fileView) Stat() (fs.FileInfo, error) { return v.src.info, nil }

// view returns a second reader of s from its start. It requires s.byOffset.
func (s *source) view() fileView {
	return fileView{io.NewSectionReader(s.byOffset, s.start, math.MaxInt64-s.start), s}
}

// rereader returns the format.Input.Reread function for an open source, or nil if the source can be
// read only once. The function is safe for concurrent use, and reports no warnings or progress.
func (s *Set) rereader(src *source) format.Rereader {
	if src.byOffset == nil {
		return nil
	}
	return func() (*format.Input, error) {
		c := &s.config
		set := NewSet(s.ctx, []io.Reader{src.view()}, Config{
			Layers: c.Layers[:len(c.Layers)-1], Frame: new(format.Frame), NewSpool: c.NewSpool, LongRecordSize: c.LongRecordSize, Workers: c.Workers,
			Warn: func(error) {}, Progress: func(int) {},
		})
		stream, err := set.Open(0)
		if err != nil {
			return nil, err
		}
		return &stream.Input, nil
	}
}

// SetPeers gives the list of all of a job's inputs to a Set that reads only some of them, as a
// cluster's task does.
func (s *Set) SetPeers(all []io.Reader) { s.peers = all }

// peerRereaders returns a Rereader for each input of the job, or nil for one that cannot be read
// again. It serves as format.Input.Peers for the open source own.
func (s *Set) peerRereaders(own *source) []format.Rereader {
	all := make([]format.Rereader, len(s.peers))
	for i, peer := range s.peers {
		file, byPath := peer.(*File)
		switch {
		case byPath && file.Path == own.name:
			all[i] = s.rereader(own)
		case byPath && isRegular(Stat(file)):
			all[i] = func() (*format.Input, error) { return s.readPeer(file) }
		}
	}
	return all
}

// readPeer opens another of the job's inputs, and reads it by offset.
func (s *Set) readPeer(file *File) (*format.Input, error) {
	src, err := s.openSource(file)
	if err != nil {
		return nil, err
	}
	read := s.rereader(src)
	if read == nil {
		return nil, cmp.Or(src.Close(), errors.New("the file has been replaced by one that is not regular"))
	}
	in, err := read()
	if err != nil {
		return nil, cmp.Or(err, src.Close())
	}
	in.OnClose(src.Close)
	return in, nil
}
