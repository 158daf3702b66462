package runs_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/smoothsort/smoothsort/runs"
)

func ExampleBuilder() {
	ctx, src := context.Background(), strings.NewReader("oak\nash\nelm\n")
	b := runs.NewBuilder(runs.Options{Memory: 64 << 20})
	defer b.Close()
	// Each iteration makes one run, which would usually get a file of its own.
	for full := true; full; {
		var err error
		if full, err = b.Fill(ctx, src); err == nil {
			err = b.Flush(ctx, os.Stdout)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// ash
	// elm
	// oak
}
