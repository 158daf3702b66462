// Package workdir reads and writes the files through which the processes of one job communicate.
//
// A file is written as a draft and then renamed, so it appears complete or not at all. Every file has the
// same layout:
//
//	| payload | JSON metadata | metadata size | metadata CRC | payload CRC | "SSJ" | version |
//
// Sizes and checksums (CRC-32C) take four bytes, little-endian. The metadata is verified whenever it is read.
// A payload contains checksums of its own, so the payload CRC serves only to tell one payload from another.
package workdir

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/files/shared"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

const (
	magic       = "SSJ"
	version     = 1
	trailerSize = 16
)

// ErrDamaged is returned for a file that is not as it was written.
var ErrDamaged = errors.New("the file is damaged")

// A versionError reports a file whose format version this build cannot read. Its value is that version.
type versionError byte

func (e versionError) Error() string {
	return fmt.Sprintf("it is in version %d of the job format, and this smoothsort knows version %d", e, version)
}

// IsDamage reports whether err shows that a file's contents are unusable, so that the file may be deleted.
// After any other error, such as a lack of descriptors or a failed read, the file may still hold hours of
// valid work.
func IsDamage(err error) bool {
	_, otherVersion := errors.AsType[versionError](err)
	return otherVersion || errors.Is(err, ErrDamaged) || errors.Is(err, codec.ErrCorrupt)
}

func checksum(sum uint32, data []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), data) // MakeTable caches this table
}

// A Dir is the path of a job's own directory.
type Dir string

// Path returns the path of the named file in d.
func (d Dir) Path(name string) string { return filepath.Join(string(d), name) }

// Remove removes the named file. It is not an error if the file does not exist.
func (d Dir) Remove(name string) error {
	if err := os.Remove(d.Path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fault.File("cannot remove", d.Path(name), err)
	}
	return nil
}

// DraftSuffix ends the name of a file that is being written, or whose writer was killed.
const DraftSuffix = ".draft"

// A Draft is a file that is being written under a temporary name. Commit renames it.
type Draft struct {
	path     string
	file     *os.File
	buffered *bufio.Writer
	size     int64
	sum      uint32
}

// Create starts a draft of the named file. Any number of processes may write drafts of the same file at once.
func (d Dir) Create(name string, mode fs.FileMode) (*Draft, error) {
	file, err := os.OpenFile(d.Path(name+"."+rand.Text()+DraftSuffix), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, fault.File("cannot create", d.Path(name), err)
	}
	return &Draft{path: d.Path(name), file: file, buffered: bufio.NewWriterSize(file, 64<<10)}, nil
}

func (d *Draft) Write(p []byte) (int, error) {
	n, err := d.buffered.Write(p)
	d.size += int64(n)
	d.sum = checksum(d.sum, p[:n])
	return n, d.wrapError(err)
}

// ReadAt reads what has been written.
func (d *Draft) ReadAt(p []byte, offset int64) (int, error) {
	if err := d.buffered.Flush(); err != nil {
		return 0, d.wrapError(err)
	}
	return d.file.ReadAt(p, offset)
}

func (d *Draft) wrapError(err error) error { return fault.File("write failed", d.path, err) }

// Size returns how much has been written.
func (d *Draft) Size() int64 { return d.size }

// Commit syncs the draft to disk, so that it survives a crash of this machine, and renames it to its final
// name. Unlike Publish, it appends no metadata.
func (d *Draft) Commit() error {
	if err := cmp.Or(d.buffered.Flush(), d.file.Sync(), d.file.Close()); err != nil {
		return d.wrapError(err)
	}
	return d.wrapError(os.Rename(d.file.Name(), d.path))
}

// Discard removes the file unless it has been committed.
func (d *Draft) Discard() {
	_ = d.file.Close()
	_ = os.Remove(d.file.Name()) // a leftover draft is removed with the directory
}

// Publish appends the metadata and the trailer to a draft, and commits it.
func Publish[Metadata any](d *Draft, metadata Metadata) error {
	text, err := Marshal(metadata)
	if err != nil {
		return err
	}
	end := binary.LittleEndian.AppendUint32(text, uint32(len(text)))
	end = binary.LittleEndian.AppendUint32(end, checksum(0, text))
	end = binary.LittleEndian.AppendUint32(end, d.sum)
	end = append(append(end, magic...), version)
	if _, err := d.Write(end); err != nil {
		return err
	}
	return d.Commit()
}

// Write publishes a file that has metadata but no payload.
func Write[Metadata any](d Dir, name string, metadata Metadata) error {
	draft, err := d.Create(name, 0o600)
	if err != nil {
		return err
	}
	defer draft.Discard()
	return Publish(draft, metadata)
}

// A File is a published file that is open for reading. Any number of Files may be open, since package shared
// copes with a shortage of descriptors.
type File struct {
	*shared.File
	PayloadSize int64
	Sum         uint32 // the payload's checksum

	metadataSize int64
	metadataSum  uint32
}

// Open opens a published file.
func (d Dir) Open(name string) (*File, error) {
	file, err := shared.Open(d.Path(name))
	if err != nil {
		return nil, fault.File("open failed", d.Path(name), err)
	}
	f := &File{File: file}
	if err := f.readTrailer(); err != nil {
		_ = file.Close() // it was only read
		return nil, fault.Read(file.Name(), err)
	}
	return f, nil
}

func (f *File) readTrailer() error {
	if f.Size() < trailerSize {
		return ErrDamaged
	}
	var trailer [trailerSize]byte
	if _, err := f.ReadAt(trailer[:], f.Size()-trailerSize); err != nil {
		return err
	}
	f.metadataSize = int64(binary.LittleEndian.Uint32(trailer[0:]))
	f.metadataSum = binary.LittleEndian.Uint32(trailer[4:])
	f.Sum = binary.LittleEndian.Uint32(trailer[8:])
	f.PayloadSize = f.Size() - trailerSize - f.metadataSize
	if string(trailer[12:15]) != magic || f.PayloadSize < 0 {
		return ErrDamaged
	}
	if trailer[15] != version {
		return versionError(trailer[15])
	}
	return nil
}

// Read returns the named file's metadata, and its payload's checksum.
func Read[Metadata any](d Dir, name string) (metadata Metadata, sum uint32, err error) {
	f, err := d.Open(name)
	if err != nil {
		return metadata, 0, err
	}
	defer f.Close()
	text := make([]byte, f.metadataSize)
	if _, err := f.ReadAt(text, f.PayloadSize); err != nil {
		return metadata, 0, fault.Read(f.Name(), err)
	}
	if checksum(0, text) != f.metadataSum {
		return metadata, 0, fault.Read(f.Name(), ErrDamaged)
	}
	metadata, err = unmarshal[Metadata](text)
	return metadata, f.Sum, err
}
