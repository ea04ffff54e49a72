package experiment

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/adopt/adopt/internal/problem/atomicfile"
	"github.com/adopt/adopt/internal/problem/model"
)

// Sheet is a CSV file of runs, which only ever grows by whole rows.
type Sheet struct {
	mutex sync.Mutex
	path  string
	file  *os.File
	// earlier holds the runs that the file had when it was opened.
	earlier map[runFields]bool
	// restored is what replaces the file before the first new row, if that row would not fit the file as it is.
	restored []byte
}

// OpenSheet opens a sheet to add to, or creates it. It refuses any other file, and leaves that as it is.
func OpenSheet(path string) (*Sheet, error) {
	file, err := openToAdd(path)
	if err != nil {
		return nil, &model.InputError{Cause: err.Error()}
	}
	sheet := &Sheet{path: path, file: file, earlier: map[runFields]bool{}}
	if err := sheet.resume(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return sheet, nil
}

func openToAdd(path string) (*os.File, error) {
	if atomicfile.IsDescriptor(path) {
		return atomicfile.OpenDescriptor(path)
	}
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
}

// Close closes the file.
func (s *Sheet) Close() error { return s.file.Close() }

func (s *Sheet) resume() error {
	if info, err := s.file.Stat(); err != nil || !info.Mode().IsRegular() || atomicfile.IsDescriptor(s.path) {
		return s.write(header()) // a stream has nothing to resume
	}
	text, err := io.ReadAll(s.file)
	if err != nil {
		return err
	}
	if len(text) == 0 {
		return s.write(header())
	}
	records, err := parseSheet(s.path, text)
	if err != nil {
		return err
	}
	for _, record := range records[1:] {
		s.earlier[runFields(record)] = true
	}
	if restored := encode(records); !bytes.Equal(restored, text) {
		s.restored = restored
	}
	return nil
}

func (s *Sheet) has(run Run) bool { return s.earlier[run.fields()] }

func (s *Sheet) add(row Row, tally *Tally) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err := s.restore(); err != nil {
		return err
	}
	if err := s.write(row.record()); err != nil {
		return err
	}
	if tally.Added++; row.Failure != nil {
		tally.Failed++
	}
	return nil
}

// restore replaces the file in one step.
func (s *Sheet) restore() error {
	if s.restored == nil {
		return nil
	}
	if err := s.file.Close(); err != nil { // Windows cannot replace an open file
		return err
	}
	failure := atomicfile.Write(s.path, 0o666, func(w io.Writer) error {
		_, err := w.Write(s.restored)
		return err
	})
	if failure == nil {
		s.restored = nil
	}
	var err error
	s.file, err = openToAdd(s.path)
	return errors.Join(failure, err)
}

func (s *Sheet) write(record []string) error {
	return csv.NewWriter(s.file).WriteAll([][]string{record})
}
