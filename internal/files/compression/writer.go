package outfile

import (
	"io"
	"path/filepath"

	"github.com/klauspost/compress/zstd"
	"github.com/klauspost/pgzip"
)

// Compress wraps out in "gzip" or "zstd", or for "auto" in what path's extension
// calls for. Both use little memory, as it comes on top of the budget.
func Compress(out Output, format, path string, workers int) (Output, error) {
	if format == "auto" {
		format = map[string]string{".gz": "gzip", ".zst": "zstd"}[filepath.Ext(path)]
	}
	switch format {
	case "gzip":
		w := pgzip.NewWriter(out)
		return &compressed{out, w}, w.SetConcurrency(256<<10, workers)
	case "zstd":
		w, err := zstd.NewWriter(out, zstd.WithWindowSize(1<<20), zstd.WithEncoderConcurrency(min(workers, 2)), zstd.WithZeroFrames(true))
		return &compressed{out, w}, err
	}
	return out, nil
}

type compressed struct {
	Output
	compressor io.WriteCloser
}

func (c *compressed) Write(p []byte) (int, error) { return c.compressor.Write(p) }

func (c *compressed) Commit() error {
	if err := c.compressor.Close(); err != nil {
		return err
	}
	return c.Output.Commit()
}
