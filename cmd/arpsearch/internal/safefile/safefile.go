// Package safefile writes files so that a failure leaves the old ones whole: it
// writes a draft beside each, and renames the draft once it is complete.
//
// A symbolic link stays a link, and the file keeps its permissions. Devices,
// pipes and open descriptors such as /dev/stdout are written directly.
package safefile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
)

// File is the whole content for a path.
type File struct {
	Path    string
	Content []byte
	// Mode is that of a new file, before the umask; 0 stands for 0o666.
	Mode fs.FileMode
}

// Write replaces the file at path, or fails and leaves it as it was.
func Write(path string, content []byte) error { return WriteAll(File{Path: path, Content: content}) }

// WriteAll replaces files that belong together: none, until all are on the disk.
func WriteAll(files ...File) error {
	var drafts []*Draft
	for _, file := range files {
		draft, err := create(file.Path, cmp.Or(file.Mode, 0o666))
		if err != nil {
			return err
		}
		defer draft.Discard()
		if _, err := draft.Write(file.Content); err != nil {
			return err
		}
		if err := draft.close(); err != nil {
			return err
		}
		drafts = append(drafts, draft)
	}
	for _, draft := range drafts {
		if err := draft.publish(); err != nil {
			return err
		}
	}
	return nil
}

// Draft is a file that is being written. It ends with Commit, Salvage or Discard.
type Draft struct {
	file *os.File
	path string // as the user gave it
	// target is the file that the draft will replace. It is empty when there is
	// nothing to rename or remove.
	target   string
	replaces bool // an old file is at target
}

// Create starts a file for path.
func Create(path string) (*Draft, error) { return create(path, 0o666) }

func create(path string, mode fs.FileMode) (*Draft, error) {
	d := &Draft{path: path}
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, d.failure(err)
	}
	target, isDescriptor := follow(path)
	if old != nil && (isDescriptor || !old.Mode().IsRegular()) {
		if d.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0); err != nil {
			return nil, d.failure(err)
		}
		return d, nil
	}
	if old != nil {
		// A rename would replace even a read-only file.
		probe, err := os.OpenFile(path, os.O_WRONLY, 0)
		if errors.Is(err, fs.ErrPermission) {
			return nil, d.failure(err)
		}
		probe.Close()
		mode = old.Mode().Perm()
	}
	d.target, d.replaces = target, old != nil
	folder, _ := filepath.Split(target)
	d.file, err = os.OpenFile(folder+"arpsearch-"+rand.Text()+".partial", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, fs.ErrPermission) && d.replaces {
		d.file, err = os.CreateTemp("", "arpsearch-*.partial") // the file is writable, but its folder is not
	} else if err == nil && d.replaces {
		_ = d.file.Chmod(mode) // undoes the umask; not every file system has permissions
	}
	if err != nil {
		return nil, d.failure(err)
	}
	return d, nil
}

var descriptorFolder = regexp.MustCompile(`^/(dev|proc/.*)/fd$`)

// follow returns where the links at path lead, whether or not a file is there,
// and whether they pass through an open descriptor.
func follow(path string) (target string, isDescriptor bool) {
	const mostLinks = 255 // more than any system follows
	for range mostLinks {
		folder, _ := filepath.Split(path)
		if actual, err := filepath.EvalSymlinks(folder); err == nil && descriptorFolder.MatchString(actual) {
			return path, true
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = link
		if !filepath.IsAbs(link) {
			path = folder + link // Join would drop a ".." that follows a linked folder
		}
	}
	return path, false
}

// Write implements io.Writer.
func (d *Draft) Write(p []byte) (int, error) {
	n, err := d.file.Write(p)
	return n, d.failure(err)
}

// Commit puts the draft in the place of the old file.
func (d *Draft) Commit() error {
	defer d.Discard()
	if err := d.close(); err != nil {
		return err
	}
	return d.publish()
}

// Salvage keeps a draft that is sound but incomplete, and returns where: at its
// path, unless that would replace an old file.
func (d *Draft) Salvage() (path string, err error) {
	if !d.replaces {
		return d.path, d.Commit()
	}
	defer d.Discard()
	if err := d.close(); err != nil {
		return "", err
	}
	d.target = ""
	return d.file.Name(), nil
}

// Discard removes the draft. After Commit or Salvage it does nothing.
func (d *Draft) Discard() {
	d.file.Close()
	if d.target != "" {
		os.Remove(d.file.Name())
	}
}

func (d *Draft) close() (err error) {
	if d.target != "" {
		err = d.file.Sync()
	}
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		err = nil // the file system cannot sync
	}
	return d.failure(cmp.Or(err, d.file.Close()))
}

func (d *Draft) publish() error {
	if d.target == "" {
		return nil
	}
	err := os.Rename(d.file.Name(), d.target)
	// A file that is mounted by itself, or lies in another's folder, can only be overwritten.
	pinned := errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EBUSY) || errors.Is(err, syscall.EXDEV)
	if pinned && d.replaces {
		err = overwrite(d.target, d.file.Name())
	}
	return d.failure(err)
}

func overwrite(target, draft string) error {
	from, err := os.Open(draft)
	if err != nil {
		return err
	}
	defer from.Close()
	to, err := os.OpenFile(target, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return cmp.Or(err, to.Close())
}

// failure words an error with the user's path in place of the draft's.
func (d *Draft) failure(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", d.path, cmp.Or(errors.Unwrap(err), err))
}
