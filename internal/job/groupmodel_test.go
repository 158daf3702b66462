package job

import (
	"cmp"
	"crypto/aes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
)

// A modelRecord is a record with its keys already parsed.
type modelRecord struct {
	group, rank int    // the values of its first key and of its second
	text        string // as it is written, with its line end
	position    int    // in the input
	count       int    // the size of its group, if groups are counted
}

// A groupModel does in memory, and in the plainest way, what the options that choose records do.
type groupModel struct {
	Options
	except, intersect [][]modelRecord
	sameGroup         func(a, b modelRecord) int
	keys              func(a, b modelRecord) int
	hasLastResort     bool
}

func (m groupModel) output(records []modelRecord) string {
	records = slices.Clone(records)
	for i := range records {
		records[i].position = i
	}
	perGroupTop := len(m.GroupBy) > 0 && m.Top != 0
	onePerGroup := m.Unique || m.KeepLast || m.Count || m.MostFrequent
	chooses := onePerGroup || perGroupTop || m.KeepRepeated || m.KeepSingle || len(m.except)+len(m.intersect) > 0
	if m.Shuffle && perGroupTop {
		records = modelShuffle(records, m.Seed, 1)
	}
	if chooses || !m.Shuffle {
		m.sort(records, !onePerGroup && !(m.Shuffle && perGroupTop))
		records = m.choose(records, onePerGroup, perGroupTop)
	}
	if m.MostFrequent {
		slices.SortStableFunc(records, func(a, b modelRecord) int { return b.count - a.count })
	}
	if m.Shuffle {
		records = modelShuffle(records, m.Seed, 0)
	}
	if m.Top != 0 && !perGroupTop {
		records = records[:min(max(int(m.Top), 0), len(records))]
	}
	if m.InputOrder {
		slices.SortFunc(records, func(a, b modelRecord) int { return a.position - b.position })
	}
	var out strings.Builder
	for _, r := range records {
		if m.Count || m.MostFrequent {
			fmt.Fprintf(&out, "%7d ", r.count)
		}
		out.WriteString(r.text)
	}
	return out.String()
}

func (m groupModel) sort(records []modelRecord, mayBreakTies bool) {
	slices.SortStableFunc(records, func(a, b modelRecord) int {
		if order := m.keys(a, b); order != 0 || m.Stable || !m.hasLastResort || !mayBreakTies {
			return order
		}
		return strings.Compare(a.text[:len(a.text)-1], b.text[:len(b.text)-1])
	})
}

// choose returns the sorted records that are kept.
func (m groupModel) choose(sorted []modelRecord, onePerGroup, perGroupTop bool) (kept []modelRecord) {
	sizeIn := func(records []modelRecord) func(modelRecord) int {
		records = slices.SortedFunc(slices.Values(records), m.sameGroup)
		return func(r modelRecord) int {
			start, _ := slices.BinarySearchFunc(records, r, m.sameGroup)
			end, _ := slices.BinarySearchFunc(records, r, func(a, b modelRecord) int { return cmp.Or(m.sameGroup(a, b), -1) })
			return end - start
		}
	}
	size, wanted := sizeIn(sorted), slices.Clone(sorted)
	for i, file := range slices.Concat(m.except, m.intersect) {
		sizeInFile := sizeIn(file)
		wanted = slices.DeleteFunc(wanted, func(r modelRecord) bool { return (sizeInFile(r) > 0) != (i >= len(m.except)) })
	}
	groups := slices.SortedFunc(slices.Values(sorted), m.sameGroup)
	seen := map[int]int{} // by the index in groups at which a group starts
	for _, r := range wanted {
		group, _ := slices.BinarySearchFunc(groups, r, m.sameGroup)
		seen[group]++
		r.count = size(r)
		switch {
		case m.KeepRepeated && r.count == 1, m.KeepSingle && r.count > 1:
		case m.KeepLast && seen[group] < r.count, !m.KeepLast && onePerGroup && seen[group] > 1:
		case perGroupTop && seen[group] > int(m.Top):
		default:
			kept = append(kept, r)
		}
	}
	return kept
}

// modelShuffle follows the definition of a shuffle in docs/groups.md.
func modelShuffle(records []modelRecord, seed string, stream uint64) (shuffled []modelRecord) {
	hash := sha256.Sum256([]byte(seed))
	block, _ := aes.NewCipher(hash[:16])
	keys, indexes := make([]uint64, len(records)), make([]int, len(records))
	for i := range records {
		counter := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, stream), uint64(i/2))
		block.Encrypt(counter, counter)
		keys[i], indexes[i] = binary.BigEndian.Uint64(counter[i%2*8:]), i
	}
	slices.SortStableFunc(indexes, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	for _, i := range indexes {
		shuffled = append(shuffled, records[i])
	}
	return shuffled
}
