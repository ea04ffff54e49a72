// Package store keeps the service's problems and plans in one bbolt file. Whatever a call has written is on disk when it returns.
//
// Format 1 has the bucket "meta" with the key "format", and the bucket "problems" with a bucket for each name. That has
//
//	version   the latest, in decimal digits
//	query     its settings, as a URL's query
//	text      the YAML of that version or an earlier one
//	patches   a bucket of the merge patches since, each under the version that it made, in 8 big-endian bytes
//	plan      the JSON of the last plan that was finished
//	start     that of the last with an assignment, if "plan" has none
package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/adopt/adopt/internal/problem/model"
)

const (
	fileName = "adopt.db"
	format   = "1"
	// lockPatience lets a process that has just been killed release the file.
	lockPatience = 500 * time.Millisecond
)

// The names of buckets and keys.
const (
	metaBucket, formatKey, problemsBucket = "meta", "format", "problems"
	versionKey, queryKey, textKey         = "version", "query", "text"
	patchesBucket, planKey, startKey      = "patches", "plan", "start"
)

// Store is a folder that this process has to itself.
type Store struct{ db *bolt.DB }

// Problem is all that is kept under one name.
type Problem struct {
	Version           int64
	Query             string
	Text, Plan, Start []byte
	Patches           [][]byte
}

// Open makes the folder if need be, and refuses one that is in use or has a later format.
func Open(folder string) (*Store, error) {
	path := filepath.Join(folder, fileName)
	if err := create(path); err != nil {
		return nil, &model.InputError{File: folder, Cause: "cannot keep data here: " + err.Error()}
	}
	db, err := bolt.Open(path, 0o600, &bolt.Options{Timeout: lockPatience})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, &model.InputError{File: folder, Cause: "it is in use by another adopt serve: stop that, or give another --data"}
	}
	if err != nil {
		return nil, &model.InputError{File: path, Cause: "cannot open the store: " + err.Error()}
	}
	if err := db.Update(claim); err != nil {
		return nil, errors.Join(&model.InputError{File: path, Cause: err.Error()}, db.Close())
	}
	return &Store{db}, nil
}

// create makes an empty store appear whole, since bbolt cannot open one whose first write was cut short.
func create(path string) error {
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	draft := fmt.Sprintf("%s.%d", path, os.Getpid())
	_ = os.Remove(draft)
	defer func() { _ = os.Remove(draft) }()
	db, err := bolt.Open(draft, 0o600, nil)
	if err != nil {
		return err
	}
	if err := db.Close(); err != nil {
		return err
	}
	// A link never replaces the store of another process. Where there are no links, bbolt makes the file.
	_ = os.Link(draft, path)
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync() // which not every system can
		_ = folder.Close()
	}
	return nil
}

func claim(tx *bolt.Tx) error {
	meta, err := tx.CreateBucketIfNotExists([]byte(metaBucket))
	if err != nil {
		return err
	}
	if found := meta.Get([]byte(formatKey)); found != nil && string(found) != format {
		return fmt.Errorf("the store has format %.20q, and this release reads only %s: use a later adopt", found, format)
	}
	_, err = tx.CreateBucketIfNotExists([]byte(problemsBucket))
	return errors.Join(err, meta.Put([]byte(formatKey), []byte(format)))
}

// Close releases the folder.
func (s *Store) Close() error { return s.db.Close() }

// Each visits the problems one at a time.
func (s *Store) Each(visit func(name string, stored Problem) error) error {
	return s.db.View(func(tx *bolt.Tx) error {
		problems := tx.Bucket([]byte(problemsBucket))
		return problems.ForEachBucket(func(name []byte) error {
			stored, err := read(problems.Bucket(name))
			if err != nil {
				return fmt.Errorf("the stored problem %q is damaged: %w", name, err)
			}
			return visit(string(name), stored)
		})
	})
}

func read(bucket *bolt.Bucket) (p Problem, err error) {
	get := func(key string) []byte { return bytes.Clone(bucket.Get([]byte(key))) }
	p = Problem{Query: string(get(queryKey)), Text: get(textKey), Plan: get(planKey), Start: get(startKey)}
	if p.Version, err = strconv.ParseInt(string(get(versionKey)), 10, 64); err != nil {
		return p, err
	}
	if patches := bucket.Bucket([]byte(patchesBucket)); patches != nil {
		err = patches.ForEach(func(_, patch []byte) error {
			p.Patches = append(p.Patches, bytes.Clone(patch))
			return nil
		})
	}
	return p, err
}

// Replace keeps a version as its whole text, in place of all earlier ones. The plans stay.
func (s *Store) Replace(name string, version int64, query string, text []byte) error {
	return s.change(name, version, query, func(problem *bolt.Bucket) error {
		if err := problem.DeleteBucket([]byte(patchesBucket)); err != nil && !errors.Is(err, bolterrors.ErrBucketNotFound) {
			return err
		}
		return problem.Put([]byte(textKey), text)
	})
}

// Patch keeps a version as what makes it from the last.
func (s *Store) Patch(name string, version int64, query string, patch []byte) error {
	return s.change(name, version, query, func(problem *bolt.Bucket) error {
		patches, err := problem.CreateBucketIfNotExists([]byte(patchesBucket))
		if err != nil {
			return err
		}
		return patches.Put(binary.BigEndian.AppendUint64(nil, uint64(version)), patch)
	})
}

func (s *Store) change(name string, version int64, query string, write func(problem *bolt.Bucket) error) error {
	return s.db.Update(func(tx *bolt.Tx) error {
		problem, err := tx.Bucket([]byte(problemsBucket)).CreateBucketIfNotExists([]byte(name))
		if err != nil {
			return err
		}
		return errors.Join(
			problem.Put([]byte(versionKey), strconv.AppendInt(nil, version, 10)), problem.Put([]byte(queryKey), []byte(query)), write(problem),
		)
	})
}

// SavePlan keeps a problem's plan. The start may be nil.
func (s *Store) SavePlan(name string, plan, start []byte) error {
	return s.db.Update(func(tx *bolt.Tx) error {
		problem := tx.Bucket([]byte(problemsBucket)).Bucket([]byte(name))
		if problem == nil {
			return nil // it has just been deleted
		}
		return errors.Join(problem.Put([]byte(planKey), plan), problem.Put([]byte(startKey), start))
	})
}

// Delete removes a problem and its plans.
func (s *Store) Delete(name string) error {
	return s.db.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte(problemsBucket)).DeleteBucket([]byte(name)) })
}
