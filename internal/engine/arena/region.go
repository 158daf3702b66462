package arena

import "github.com/smoothsort/smoothsort/internal/sys/mem"

// A region is memory from mem.Reserve that is filled from its start. The zero value has no memory.
type region struct {
	bytes     []byte
	committed int // how many bytes have been committed (see mem.Commit)
	peak      int // an upper bound on the resident bytes: the most that have been used since the last release
}

// newRegion reserves size bytes. It commits the first used bytes, which the caller will fill, and mem.Slack more.
func newRegion(size, used int) (r region, err error) {
	if r.bytes, err = mem.Reserve(size); err != nil {
		return region{}, err
	}
	if err := r.commit(used + mem.Slack); err != nil {
		r.unmap()
		return region{}, err
	}
	r.peak = used
	return r, nil
}

// commit makes it safe to touch the first n bytes. It does nothing if the region has no memory.
func (r *region) commit(n int) error { return mem.Commit(r.bytes, &r.committed, n) }

// releaseFrom gives the system back the resident pages that follow the first n bytes.
func (r *region) releaseFrom(n int) {
	end := min(r.peak+mem.HugePage, len(r.bytes)) // the last huge page may reach beyond the peak
	mem.Release(r.bytes, n, end)
	r.peak = n
}

func (r *region) unmap() {
	mem.Unmap(r.bytes)
	*r = region{}
}
