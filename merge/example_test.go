package merge_test

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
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

func ExampleSeqs() {
	type event struct {
		minute int
		text   string
	}
	kiln := []event{{1, "kiln lit"}, {7, "kiln hot"}}
	mill := []event{{1, "mill started"}, {4, "mill jammed"}}

	byMinute := func(a, b event) int { return cmp.Compare(a.minute, b.minute) }
	for e := range merge.Seqs(byMinute, slices.Values(kiln), slices.Values(mill)) {
		fmt.Println(e.minute, e.text)
	}
	// Output:
	// 1 kiln lit
	// 1 mill started
	// 4 mill jammed
	// 7 kiln hot
}
