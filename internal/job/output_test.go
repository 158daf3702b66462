package job

import (
	"bytes"
	"io"
	"os"
	"testing"
)

// follow reads a file as it grows, as tail -f does, until done is closed.
func follow(path string, done <-chan struct{}) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var seen bytes.Buffer
	for {
		select {
		case <-done:
			_, err := seen.ReadFrom(file)
			return seen.Bytes(), err
		default:
		}
		if _, err := seen.ReadFrom(file); err != nil {
			return nil, err
		}
	}
}

func TestReaderOfAGrowingOutputSeesOnlyFinalText(t *testing.T) {
	text := shuffled(400_000)
	want, _ := mustSort(t, text, Options{})
	for _, do := range []func(io.Writer) (Stats, error){
		func(w io.Writer) (Stats, error) { return Sort(t.Context(), w, readers(text), Options{Parallel: 16}) },
		func(w io.Writer) (Stats, error) { return Merge(t.Context(), w, readers(want), Options{Parallel: 16}) },
	} {
		out, err := os.OpenFile(writeFile(t, nil), os.O_WRONLY, 0)
		if err != nil {
			t.Fatal(err)
		}
		done := make(chan struct{})
		go func() {
			defer close(done)
			defer out.Close()
			if _, err := do(out); err != nil {
				t.Error(err)
			}
		}()
		seen, err := follow(out.Name(), done)
		<-done
		if err != nil || !bytes.Equal(seen, want) {
			t.Errorf("%v, and %d NULs in %d bytes", err, bytes.Count(seen, []byte{0}), len(seen))
		}
	}
}
