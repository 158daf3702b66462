package main

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// textSize is how much text the values are cut from. It is far more than a compressor's window, and adds little to
// the peak memory.
const textSize = 2 << 20

// loadText returns the start of Go's own sources.
func loadText() ([]byte, error) {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return nil, fmt.Errorf("go env GOROOT: %w", err)
	}
	paths, err := filepath.Glob(filepath.Join(strings.TrimSpace(string(root)), "src", "*", "*.go"))
	if err != nil {
		return nil, err
	}
	text := make([]byte, 0, textSize)
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		text = append(text, source[:min(len(source), textSize-len(text))]...)
		if len(text) == textSize {
			return text, nil
		}
	}
	return nil, fmt.Errorf("found only %d bytes of Go's sources", len(text))
}

// A generator supplies the contents of a trial's records. It gives both libraries the same records.
type generator struct {
	trial
	recordSize int
	records    int // how many to make
	random     rand.PCG
	text       []byte
	textOffset int
}

func newGenerator(t trial, recordSize int, text []byte) *generator {
	return &generator{trial: t, recordSize: recordSize, records: t.Bytes / recordSize, text: text}
}

// fillRandom fills p, which must have at least 8 bytes, with random bytes.
func (g *generator) fillRandom(p []byte) { g.fill(p, math.MaxUint64, 0) }

// fillLetters fills p, which must have at least 8 bytes, with random letters from a to p.
func (g *generator) fillLetters(p []byte) {
	const lowNibbles, allA = 0x0F0F0F0F0F0F0F0F, 0x6161616161616161
	g.fill(p, lowNibbles, allA)
}

// fill fills p with words of random bits, to which it applies a mask and then adds an offset.
func (g *generator) fill(p []byte, mask, offset uint64) {
	for at := 0; at+8 < len(p); at += 8 {
		binary.LittleEndian.PutUint64(p[at:], g.random.Uint64()&mask+offset)
	}
	binary.LittleEndian.PutUint64(p[len(p)-8:], g.random.Uint64()&mask+offset)
}

// nextText returns the next size bytes of the text, and starts again when that runs out.
func (g *generator) nextText(size int) []byte {
	if g.textOffset+size > len(g.text) {
		g.textOffset = 0
	}
	g.textOffset += size
	return g.text[g.textOffset-size : g.textOffset]
}

// A tally sums up a set of records, whatever their order.
type tally struct {
	records  int
	checksum uint64 // stays 0 unless the trial is to be verified
}

func (t *tally) addChecksum(key, value []byte) {
	t.checksum += uint64(crc32.Update(crc32.ChecksumIEEE(key), crc32.IEEETable, value))
}

// checkOutput returns an error unless the output was sorted, and had the same records as the input.
func checkOutput(input, output tally, isSorted bool) error {
	if input != output || !isSorted {
		return fmt.Errorf("wrong output: it has %+v, the input had %+v, and being in order is %t", output, input, isSorted)
	}
	return nil
}
