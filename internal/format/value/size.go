package value

import (
	"bytes"
	"math/bits"
	"strconv"
	"strings"
	"unicode"
)

// cutSize splits "1.5 GiB" into "1.5" and the powers of 1000 and of 1024 that its unit
// stands for. A bare letter means 1024, as it does to du and ls.
func cutSize(cell []byte, fold bool) (number []byte, kilos, kibis int) {
	number = bytes.TrimRightFunc(cell, unicode.IsLetter)
	written := string(cell[len(number):])
	unit := strings.ToUpper(written)
	if unit == "B" || unit == "BYTE" || unit == "BYTES" {
		return number, 0, 0
	}
	if unit == "" || len(unit) == 1 && !fold && written != unit && written != "k" {
		return cell, 0, 0
	}
	switch power := strings.IndexByte("KMGTPEZYRQ", unit[0]) + 1; {
	case power == 0:
	case unit[1:] == "B":
		return number, power, 0
	case unit[1:] == "" || unit[1:] == "I" || unit[1:] == "IB":
		return number, 0, power
	}
	return cell, 0, 0
}

// A bare B means bytes in the column 512B, 4K, 1.5G, but billions in 40K, 900M,
// 1.2B. The meaning is decided from clues in the column's first rows, so that
// all its cells are read the same way.

// unitClues is a set of clues to whether a bare B means bytes or billions.
type unitClues uint32

const (
	byteUnit    unitClues = 1 << iota // a unit such as G or kB, which counts never have
	bareKOrM                          // as in 40K or 900M
	bareB                             // as in 2B
	fractionalB                       // as in 1.2B or $2B, which cannot be bytes
	roundB                            // 0B or a large power of two, as bytes often are
	sampled                           // the column's first rows have been sampled
)

// unitCluesOf returns the clues in a cell, which must have no surrounding
// blanks.
func unitCluesOf(cell []byte) unitClues {
	number, kilos, kibis := cutSize(cell, true)
	switch unit := cell[len(number):]; {
	case len(unit) == 0 || !bytes.ContainsAny(number, "0123456789"):
		return 0
	case len(unit) > 1 || kibis == 3:
		return byteUnit
	case kibis == 1 || kibis == 2:
		return bareKOrM
	case kilos+kibis > 0:
		return 0
	}
	whole, fraction, _ := bytes.Cut(bytes.TrimSpace(number), []byte{'.'})
	n, err := strconv.ParseUint(string(whole), 10, 64)
	const large = 128
	switch {
	case err != nil || len(bytes.Trim(fraction, "0")) > 0:
		return bareB | fractionalB
	case n == 0 || n >= large && bits.OnesCount64(n) == 1:
		return bareB | roundB
	}
	return bareB
}

// meansBillions reports whether B means billions, and whether the clues are
// enough to be sure.
func (s unitClues) meansBillions() (billions, sure bool) {
	switch {
	case s&byteUnit != 0:
		return false, true
	case s&fractionalB != 0:
		return true, true
	case s&bareKOrM != 0 && s&roundB == 0:
		return true, false
	}
	return false, true
}

// cutSize is like the function cutSize, for a cell in a column whose first rows
// gave the clues s. It also reports whether the meaning of B is ambiguous,
// given those clues and the cell's own.
func (s unitClues) cutSize(cell []byte, fold bool) (number []byte, kilos, kibis int, ambiguous bool) {
	number, kilos, kibis = cutSize(cell, fold)
	if len(number) == len(cell) || s&byteUnit != 0 {
		return number, kilos, kibis, false
	}
	own := unitCluesOf(cell)
	likely, sure := (s | own).meansBillions()
	billions := likely
	if s&bareB != 0 {
		billions, _ = s.meansBillions()
	}
	const giga = 3
	if billions && own&bareB != 0 {
		kibis = giga
	}
	if billions && s&bareB != 0 { // without a B in the first rows, K has been 1024 so far
		kilos, kibis = kilos+kibis, 0
	}
	return number, kilos, kibis, (s|own)&bareB != 0 && (!sure || likely != billions)
}

// CollectUnitClues collects the unit clues from the first cells of a key that is sorted
// by size (-h). Only the first call with any samples has an effect for each
// key.
func (r *Reader) CollectUnitClues(key int, samples []Sample) {
	all := sampled
	for _, s := range samples {
		all |= unitCluesOf(bytes.TrimSpace(s.Text))
	}
	if len(samples) > 0 {
		r.keys[key].unitClues.CompareAndSwap(0, uint32(all))
	}
}

func (r *Reader) warnAmbiguousB(cell *Cell, text []byte) error {
	return r.billionsWarning.ForRecord(cell.Chunk, func() string {
		meaning := "bytes"
		if billions, _ := cell.unitClues.meansBillions(); billions {
			meaning = "billions"
		}
		return cell.describe(text) + " is ambiguous: B could mean bytes or billions, and is read as " + meaning +
			"; write sizes with units such as kB, or billions as G"
	})
}
