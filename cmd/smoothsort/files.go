package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"
	"syscall"

	"github.com/smoothsort/smoothsort/internal/cli/cmdline"
	"github.com/smoothsort/smoothsort/internal/files/input"
	"github.com/smoothsort/smoothsort/internal/files/outfile"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/paths"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
	"github.com/smoothsort/smoothsort/internal/sys/startup"
)

// inputs are the files to be read, each known to exist and be readable.
type inputs struct {
	sources  []io.Reader
	infos    []fs.FileInfo // of every file that is read; collected only with -o, whose file may be one of them
	names    []string      // of the files in infos
	hasStdin bool          // one of the files that are read is standard input
}

// stdin is standard input with the name "-", which is what messages call it. It is a global variable
// because the garbage collector would close the descriptor of an unreachable File.
var stdin = os.NewFile(uintptr(syscall.Stdin), "-")

// findInputs checks all inputs before any is read or the output is touched.
func findInputs(c *cmdline.Command) (in inputs, err error) {
	names, err := paths.ExpandWildcards(c.Files)
	if err != nil {
		return in, err
	}
	if c.FilesFrom != nil {
		if names, err = readNames(*c.FilesFrom); err != nil {
			return in, err
		}
	} else if len(names) == 0 {
		names = []string{"-"}
	}
	if c.Check != 0 && len(names) > 1 {
		return in, fault.New(func(q quote.Style) string {
			return fmt.Sprintf("extra operand %s not allowed with -%c", q.Shell(names[1]), c.Check)
		})
	}
	for _, name := range names {
		if name == "-" && in.hasStdin && c.Merge {
			continue // a merge reads its inputs together, so two readers would each get random parts of it
		}
		if err := in.add(&in.sources, name, c); err != nil {
			return in, err
		}
	}
	if err := in.addReferences(&c.Options.Except, c.Except, c); err != nil {
		return in, err
	}
	return in, in.addReferences(&c.Options.Intersect, c.Intersect, c)
}

// addReferences checks the files of --except or --intersect, and appends them to sources.
func (in *inputs) addReferences(sources *[]io.Reader, names []string, c *cmdline.Command) error {
	for _, name := range names {
		if name == "-" && (in.hasStdin || c.FilesFrom != nil && *c.FilesFrom == "-") {
			return errors.New("standard input can be read only once, so it cannot also be the file of --except or --intersect")
		}
		if err := in.add(sources, name, c); err != nil {
			return err
		}
	}
	return nil
}

// add checks a file, and appends it to sources.
func (in *inputs) add(sources *[]io.Reader, name string, c *cmdline.Command) (err error) {
	source := job.File(name)
	info := fs.FileInfo(nil)
	failure := "cannot read"
	if name == "-" {
		source = stdin
		in.hasStdin = true
		failure = "stat failed"
		info, err = stdin.Stat()
		if startup.Closed(0) {
			err = syscall.EBADF
		} else if runtime.GOOS == "windows" && stdin != nil && !(c.Merge && c.Output != nil) {
			// Stat fails for some handles that can be read, as it does under Wine. Then info stays nil, and the input is
			// read like a pipe. With -m and -o the error stands, because a merge writes before it has read everything,
			// and so must know whether standard input is the output file.
			err = nil
		}
	} else {
		// The file is not opened yet, because opening and closing a FIFO would disturb its writer.
		if info, err = input.StatPath(name); err == nil {
			err = checkReadable(name, info)
		}
		if c.Check != 0 {
			failure = "open failed"
		}
	}
	if err != nil {
		return fault.File(failure, name, err)
	} else if info != nil && info.IsDir() {
		return fault.File("read failed", name, syscall.EISDIR)
	}
	*sources = append(*sources, source)
	if c.Output != nil {
		in.infos = append(in.infos, info)
		in.names = append(in.names, name)
	}
	return nil
}

// readNames returns the NUL-terminated file names in the file list, which is the value of --files0-from.
func readNames(list string) ([]string, error) {
	f := stdin
	err := error(nil)
	if list != "-" {
		if f, err = openFile(list); err != nil {
			return nil, err
		}
		defer f.Close()
	}
	// No real list of names comes near this limit. It stops the reading of an endless file.
	const limit = 1 << 30
	var text strings.Builder
	for chunk := make([]byte, 64<<10); err == nil && text.Len() < limit; {
		var n int
		n, err = f.Read(chunk)
		text.Write(chunk[:n])
		if bytes.Contains(chunk[:n], []byte{0, 0}) {
			err = io.EOF // an empty name, which is refused below
		}
	}
	if err != io.EOF {
		return nil, fault.New(func(q quote.Style) string { return "cannot read file names from " + q.Shell(list) })
	} else if text.Len() == 0 {
		return nil, fault.New(func(q quote.Style) string { return "no input from " + q.Shell(list) })
	}
	names := strings.Split(strings.TrimSuffix(text.String(), "\x00"), "\x00")
	for i, name := range names {
		switch name {
		case "-":
			return nil, fault.Value("when reading file names from standard input, no file name of '-' allowed")
		case "":
			return nil, fault.New(func(q quote.Style) string {
				return fmt.Sprintf("%s:%d: invalid zero-length file name", q.File(list), i+1)
			})
		}
	}
	return names, nil
}

// openFile opens a file that an option names.
func openFile(name string) (*os.File, error) {
	f, err := os.Open(name)
	return f, fault.File("open failed", name, err)
}

// readOrderFile returns the lines of a file, each up to its first tab.
func readOrderFile(name string) ([]string, error) {
	f, err := openFile(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	const maxLineSize = 1 << 20
	lines := bufio.NewScanner(f)
	lines.Buffer(nil, maxLineSize)
	values := []string{}
	for lines.Scan() {
		value, _, _ := strings.Cut(lines.Text(), "\t")
		values = append(values, strings.TrimPrefix(value, "\uFEFF"))
	}
	return values, fault.File("read failed", name, lines.Err())
}

func standardOutput() (outfile.Output, error) {
	if startup.Closed(1) {
		return nil, fault.File("write failed", "standard output", syscall.EBADF)
	}
	return outfile.Stdout(), nil
}

// openOutput opens the file of -o, or else standard output. If the output is written to a temporary file
// that will replace its destination, a fatal signal aborts it.
func (p *process) openOutput(in inputs) (out outfile.Output, err error) {
	c := p.command
	path := ""
	replaces := false
	if c.Output == nil {
		out, err = standardOutput()
	} else {
		path = *c.Output
		closeUnusedStandardFiles(in, path)
		out, replaces, err = outfile.Open(path, in.infos, c.Options.TempDirs)
	}
	if err != nil {
		return nil, err
	}
	if replaces {
		p.signals.OnSignal(out.Abort)
		c.Options.ReplacedInputs = in.namesOf(path)
	}
	return out, nil
}

// namesOf returns the names by which the inputs refer to the file at path.
func (in *inputs) namesOf(path string) (names []string) {
	target, err := os.Stat(path)
	for i, info := range in.infos {
		if err != nil || os.SameFile(info, target) { // if in doubt, every input may be that file
			names = append(names, in.names[i])
		}
	}
	return names
}
