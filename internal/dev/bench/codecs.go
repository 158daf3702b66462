package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/smoothsort/smoothsort/internal/cli/cmdline"
	"github.com/smoothsort/smoothsort/internal/files/outfile"
	"github.com/smoothsort/smoothsort/internal/files/spill"
	"github.com/smoothsort/smoothsort/internal/job"
)

var codecJobs = []row{
	{"logs", "SORT -S64M @log"},
	{"table", `SORT -S16M -t\t -k3 @table`},
	{"wide", "SORT -S64M @wide"},
	{"Linux", "SORT -S64M @linux"},
}

// codecs compares --codec=auto with the fixed codecs, on the real disk and on a simulated slow one.
func (b *bench) codecs() error {
	b.startTable("codecs", "disk", "`auto`", "`none`", "`s2`", "`zstd`", "**auto over the best**")
	for _, disk := range []struct{ name, program string }{{"fast", "smoothsort"}, {"100 MB/s", "self -disk 100 --"}} {
		for _, job := range b.selectRows("codecs/"+disk.name, codecJobs) {
			var contenders []string
			for _, codec := range []string{"auto", "none", "s2", "zstd"} {
				contenders = append(contenders, job.withProgram(disk.program+" --codec="+codec))
			}
			r, err := b.measure(contenders...)
			if err != nil {
				return err
			}
			overBest := slices.Max([]float64{r[0].timeRatio(r[1]), r[0].timeRatio(r[2]), r[0].timeRatio(r[3])})
			b.printRow(job.name, disk.name, r[0].formatTime(), r[1].formatTime(), r[2].formatTime(), r[3].formatTime(), fmt.Sprintf("**%.2f× as long**", overBest))
		}
	}
	return nil
}

// sortOnSlowDisk runs the sort that args describe, with its temporary files limited to speed, in MB/s.
func sortOnSlowDisk(speed float64, args []string) error {
	c, err := cmdline.Parse(args)
	if err != nil {
		return err
	}
	disk := &slowDisk{bytesPerSecond: speed * 1e6}
	c.Options.CreateTemp = func(dir string) (spill.File, error) {
		f, err := spill.Create(dir)
		return slowFile{f, disk}, err
	}
	var sources []io.Reader
	for _, path := range c.Files {
		sources = append(sources, job.File(path))
	}
	_, err = job.Sort(context.Background(), outfile.Stdout(), sources, c.Options)
	return err
}

// A slowDisk simulates a disk that has no cache and does one read or write at a time.
type slowDisk struct {
	bytesPerSecond float64

	mu           sync.Mutex
	pendingDelay time.Duration // negative after a sleep that ended late, which shortens the next sleep
}

func (d *slowDisk) transfer(size int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.pendingDelay += time.Duration(float64(size) / d.bytesPerSecond * float64(time.Second))
	start := time.Now()
	time.Sleep(d.pendingDelay)
	d.pendingDelay -= time.Since(start)
}

type slowFile struct {
	spill.File
	disk *slowDisk
}

func (f slowFile) ReadAt(p []byte, offset int64) (int, error) {
	f.disk.transfer(len(p))
	return f.File.ReadAt(p, offset)
}

func (f slowFile) WriteAt(p []byte, offset int64) (int, error) {
	f.disk.transfer(len(p))
	return f.File.WriteAt(p, offset)
}
