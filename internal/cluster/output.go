package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/cluster/slice"
	"github.com/smoothsort/smoothsort/internal/cluster/workdir"
	"github.com/smoothsort/smoothsort/internal/files/compression"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// MaxTasks is the most tasks that a wave may have, since the names of output parts have five digits.
const MaxTasks = 100_000

const partPrefix = "part-"

func partName(task int) string { return fmt.Sprintf("%s%05d", partPrefix, task) }

// stagingDir returns the directory in which output parts are kept until all are complete, so that partial
// output is never mistaken for the whole.
func (d *jobSpec) stagingDir() workdir.Dir {
	return workdir.Dir(filepath.Join(d.PartsDir, ".smoothsort-"+d.identity()))
}

func (s *submitter) makeStagingDir() error {
	if s.PartsDir == "" {
		return nil
	}
	err := cmp.Or(os.MkdirAll(s.PartsDir, 0o777), os.MkdirAll(string(s.stagingDir()), 0o700))
	return fault.File("cannot create", s.PartsDir, err)
}

// checkNoParts refuses a directory in which another job's parts would mix with ours.
func (s *submitter) checkNoParts() error {
	entries, _ := os.ReadDir(s.PartsDir) // an unusable directory is reported when it is written to
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), partPrefix) {
			return fault.Value("%s already exists; remove the old parts, or choose another --output-parts", filepath.Join(s.PartsDir, e.Name()))
		}
	}
	return nil
}

// checkPart returns an error unless the part that a report names is unchanged since its task wrote it. If an
// interrupted writeOutput has already moved the part out of the staging directory, checkPart moves it back.
func (s *submitter) checkPart(r *taskReport) error {
	if s.PartsDir == "" {
		return nil
	}
	if _, err := os.Stat(r.Part.Path); errors.Is(err, fs.ErrNotExist) {
		_ = os.Rename(filepath.Join(s.PartsDir, filepath.Base(r.Part.Path)), r.Part.Path) // if this fails, Stat reports the error
	}
	now, err := slice.Stat(r.Part.Path)
	if err == nil && now != r.Part {
		return errOutdated
	}
	return err
}

// writeOutput turns the results of the merge tasks into the job's output. It either concatenates them to dst,
// or moves the parts into the parts directory.
func (s *submitter) writeOutput(ctx context.Context, dst Output) error {
	if s.PartsDir == "" {
		return s.concatenate(ctx, dst)
	}
	// The first part is moved last, so that its presence shows that all parts are there.
	for task := len(s.merges) - 1; task >= 0; task-- {
		path := filepath.Join(s.PartsDir, partName(task))
		if err := os.Rename(s.merges[task].Part.Path, path); err != nil {
			return fault.File("cannot create", path, err)
		}
	}
	return nil
}

func (s *submitter) concatenate(ctx context.Context, dst Output) error {
	name := compression.Resolve(s.Options.Compression, s.plan.Findings.FirstCompression)
	workers := compression.WriterWorkers(name, s.Options.Memory, 0)
	compressor, err := compression.NewWriter(dst, name, workers, compression.NewTools(ctx))
	if err != nil {
		return err
	}
	defer compressor.Abort()
	progress := job.Progress{Phase: job.Writing, Total: s.outputSize()}
	write := func(text []byte) error {
		progress.Done += int64(len(text))
		s.progress(progress)
		_, err := compressor.Write(text)
		return cmp.Or(err, ctx.Err())
	}
	for task := range s.merges {
		if err := s.copyRange(resultName(mergeWave, task), write); err != nil {
			return err
		}
	}
	if err := compressor.Close(); err != nil {
		return err
	}
	return dst.Commit()
}

func (s *submitter) copyRange(name string, write func([]byte) error) error {
	file, err := s.dir.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	text := codec.NewReader(io.NewSectionReader(file, 0, file.PayloadSize))
	buffer := make([]byte, codec.BlockSize)
	for {
		n, err := text.Read(buffer)
		switch {
		case err == io.EOF:
			return nil
		case workdir.IsDamage(err):
			file.Close() // Windows cannot remove an open file
			return cmp.Or(s.dir.Remove(name), fault.About("cannot read", file.Name(), err, "; run the same command again to recreate it"))
		case err != nil:
			return fault.Read(file.Name(), err)
		}
		if err := write(buffer[:n]); err != nil {
			return err
		}
	}
}
