package slice

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/job"
)

// writeInput writes text to a temporary file with the named compression, and returns its Input.
func writeInput(t *testing.T, compressionName, text string) Input {
	t.Helper()
	var packed bytes.Buffer
	w, err := compression.NewWriter(&packed, compressionName, 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	_, err = io.WriteString(w, text)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, packed.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	in, err := Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// records returns n records, each with random hexadecimal digits so that they compress poorly.
func records(layout string, n int) string {
	rng := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for range n {
		fmt.Fprintf(&text, layout, rng.Uint64())
	}
	return text.String()
}

// textOf returns the bytes that a slice's task reads. A whole input is returned without being decompressed.
func textOf(t *testing.T, s Slice, inputs []Input, options job.Options) (text string) {
	t.Helper()
	r, err := s.Open(inputs, options)
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	for _, source := range r.Sources {
		var part []byte
		if file, whole := source.(*input.File); whole {
			part, err = os.ReadFile(file.Path)
		} else {
			part, err = io.ReadAll(source)
		}
		if err != nil {
			t.Fatal(err)
		}
		text += string(part)
	}
	return text
}

func TestSlicesAreEvenAndHaveEachRecordOnce(t *testing.T) {
	lines := records("record %016x\n", 60_000)
	table := "kind,note\n" + records("record,\"%016x\nand a second line\"\n", 40_000)
	for name, c := range map[string]struct {
		compressionName string
		texts           []string
		options         job.Options
	}{
		"lines":   {"none", []string{lines}, job.Options{}},
		"several": {"none", []string{"record\n", lines, "", lines}, job.Options{}},
		"BGZF":    {compression.BGZF, []string{lines + lines}, job.Options{Decompress: true, Parallel: 1}},
		"CSV":     {"none", []string{table}, job.Options{CSV: true}},
	} {
		var inputs []Input
		for _, text := range c.texts {
			inputs = append(inputs, writeInput(t, c.compressionName, text))
		}
		const n = 4
		plan, err := Plan(t.Context(), inputs, c.options, n)
		if err != nil || len(plan) != n {
			t.Fatalf("%s: %d slices, %v", name, len(plan), err)
		}
		want, got := strings.Join(c.texts, ""), ""
		for i, s := range plan {
			text := textOf(t, s, inputs, c.options)
			if i > 0 && !strings.HasPrefix(text, "record") || len(text) > len(want)/n*3/2 {
				t.Errorf("%s: slice %d has %d of %d bytes, and starts with %.20q", name, i, len(text), len(want), text)
			}
			got += text
		}
		if got != want {
			t.Errorf("%s: the slices are not the text", name)
		}
	}
}

func TestSomeInputsStayWhole(t *testing.T) {
	for name, in := range map[string]Input{
		"small":    writeInput(t, "none", records("%016x\n", 1000)),
		"one line": writeInput(t, "none", records("%016x", 60_000)),
		"gzip":     writeInput(t, "gzip", records("%016x\n", 60_000)),
	} {
		inputs := []Input{in}
		plan, err := Plan(t.Context(), inputs, job.Options{Decompress: true}, 4)
		if err != nil || len(plan) != 1 || plan[0].HasCut(inputs) {
			t.Errorf("%s: %+v, %v", name, plan, err)
		}
	}
}

func TestAChangedInputIsNoticed(t *testing.T) {
	in := writeInput(t, "none", "one\n")
	if err := errors.Join(in.CheckUnchanged(), os.Truncate(in.Path, 1)); err != nil {
		t.Fatal(err)
	}
	if err := in.CheckUnchanged(); err == nil || !strings.Contains(err.Error(), "has changed") {
		t.Errorf("got %v", err)
	}
}
