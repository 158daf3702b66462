package codec_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/smoothsort/smoothsort/codec"
)

func Example() {
	var run bytes.Buffer
	w := codec.NewWriter(&run, codec.Zstd)
	fmt.Fprint(w, "ash\nelm\n")
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	text, err := io.ReadAll(codec.NewReader(bytes.NewReader(run.Bytes())))
	fmt.Printf("%q %v\n", text, err)

	run.Truncate(run.Len() - 1)
	_, err = io.ReadAll(codec.NewReader(&run))
	fmt.Println(errors.Is(err, codec.ErrCorrupt))
	// Output:
	// "ash\nelm\n" <nil>
	// true
}
