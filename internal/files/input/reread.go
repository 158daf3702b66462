package input

import (
	"io"

	"github.com/smoothsort/smoothsort/internal/format"
)

// SetPeers tells a Set that has only some of a job's inputs what all of them are.
func (s *Set) SetPeers(all []io.Reader) { s.peers = all }

func (s *Set) peerRereaders() (all []format.Rereader) {
	for _, src := range s.peers {
		all = append(all, s.rereader(src, isRegular(Stat(src))))
	}
	return all
}

// rereader returns a format.Input's Reread, which is safe for concurrent use.
func (s *Set) rereader(src io.Reader, regular bool) format.Rereader {
	if _, named := src.(*File); !named || !regular {
		return nil
	}
	return func() (*format.Input, error) {
		c := &s.config
		quiet := NewSet(s.ctx, []io.Reader{src}, Config{
			Layers: c.Layers[:len(c.Layers)-1], Frame: new(format.Frame), NewSpool: c.NewSpool, LongRecord: c.LongRecord, Workers: c.Workers,
			Warn: func(error) {}, Progress: func(int) {},
		})
		quiet.merging = s.merging // whose files share what descriptors there are
		stream, err := quiet.Open(0)
		if err != nil {
			return nil, err
		}
		return &stream.Input, nil
	}
}
