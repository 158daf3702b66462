package main

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/cluster"
	"github.com/smoothsort/smoothsort/internal/cluster/scheduler"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/files/outfile"
)

// runOnCluster runs the sort as tasks of the scheduler that --cluster names.
func (p *process) runOnCluster(in inputs) (stats statistics, err error) {
	c := p.command
	if in.hasStdin {
		return stats, errors.New("--cluster cannot read standard input; name files that every node can open")
	}
	config := cluster.Config{
		Scheduler: scheduler.Find(c.Cluster.Engine), Args: c.Cluster.Args,
		WorkDir: c.Cluster.WorkDir, Tasks: c.Cluster.Tasks, PartsDir: c.Cluster.PartsDir,
	}
	if config.Program, config.Version, err = identifyProgram(); err != nil {
		return stats, err
	}
	var names []string
	for _, source := range in.sources {
		names = append(names, input.Name(source))
	}

	var out outfile.Output
	if config.PartsDir == "" {
		if out, err = p.openOutput(in); err != nil {
			return stats, err
		}
		defer out.Abort()
	}
	ctx, done := p.signalContext(10 * time.Second) // time for the scheduler to cancel the tasks
	defer done()
	defer p.showProgress(in, out)()
	stats.Cluster = new(cluster.TaskStats)
	stats.Stats, *stats.Cluster, err = cluster.Sort(ctx, p.bar.stopOnWrite(out), names, c.Options, config)
	return stats, err
}

// runTask runs one task of a cluster job, in a process that the scheduler has started.
func runTask(args []string) error {
	if err := adaptToResourceLimits(); err != nil {
		return err
	}
	_, version, err := identifyProgram()
	if err != nil {
		return err
	}
	return cluster.RunTask(context.Background(), args, version, tuneGoHeap)
}

// identifyProgram returns the path and version of this executable. A development build, or a build with
// uncommitted changes, shares its version with other builds, so the executable's checksum is appended.
func identifyProgram() (path, version string, err error) {
	if path, err = os.Executable(); err != nil {
		return "", "", err
	}
	version = currentVersion()
	if version != "(devel)" && !strings.HasSuffix(version, "+dirty") {
		return path, version, nil
	}
	program, err := os.Open(path)
	if err != nil {
		return "", "", err
	}
	defer program.Close()
	sum := crc32.NewIEEE()
	_, err = io.Copy(sum, program)
	return path, fmt.Sprintf("%s, build %08x", version, sum.Sum32()), err
}
