package merge_test

import (
	"context"
	"io"
	"log"
	"os"
	"strings"

	"github.com/smoothsort/smoothsort/merge"
)

func source(text string) merge.Source {
	return merge.Source{Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }}
}

func ExampleMerge() {
	srcs := []merge.Source{source("ash\noak\n"), source("elm\nyew\n")}
	if _, err := merge.Merge(context.Background(), os.Stdout, srcs, merge.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ash
	// elm
	// oak
	// yew
}
