package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// smallCheckout stands in for the real one, which takes minutes to compile for another system.
func smallCheckout(t *testing.T, program string) string {
	t.Helper()
	folder := t.TempDir()
	if err := os.CopyFS(folder, fstest.MapFS{
		"go.mod":            {Data: []byte("module example.com/small\n\ngo 1.26\n")},
		"cmd/adopt/main.go": {Data: []byte(program)},
		"README.md":         {}, "docs/cli.md": {}, "examples/meetings.yaml": {},
		"deploy/parts/port/part.yaml": {}, "deploy/results/port.json": {},
	}); err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestAReleaseHasTheProgramTheManualAndAChecksum(t *testing.T) {
	const stem = "adopt_devel_linux_amd64"
	folder := filepath.Join(t.TempDir(), "dist")
	if err := release(smallCheckout(t, "package main\nfunc main() {}\n"), folder, []string{"linux/amd64"}, io.Discard); err != nil {
		t.Fatal(err)
	}
	archive := must(os.ReadFile(filepath.Join(folder, stem+".tar.gz")))
	checksums := string(must(os.ReadFile(filepath.Join(folder, "checksums.txt"))))
	if want := fmt.Sprintf("%x  %s.tar.gz\n", sha256.Sum256(archive), stem); checksums != want {
		t.Errorf("the checksums are %q, want %q", checksums, want)
	}
	modes, members := map[string]int64{}, tar.NewReader(must(gzip.NewReader(bytes.NewReader(archive))))
	for header, err := members.Next(); err == nil; header, err = members.Next() {
		modes[header.Name] = header.Mode
	}
	want := map[string]int64{
		stem + "/adopt": 0o755, stem + "/README.md": 0o644, stem + "/docs/cli.md": 0o644, stem + "/examples/meetings.yaml": 0o644,
		stem + "/deploy/parts/port/part.yaml": 0o644,
	}
	if !maps.Equal(modes, want) {
		t.Errorf("the archive holds %v, want %v", modes, want)
	}
}

func TestAFailedBuildLeavesNoChecksums(t *testing.T) {
	folder := t.TempDir()
	err := release(smallCheckout(t, "no Go"), folder, []string{"linux/amd64"}, io.Discard)
	if left := must(os.ReadDir(folder)); err == nil || len(left) > 0 {
		t.Errorf("got the error %v and the files %v", err, left)
	}
}

func TestAZipArchiveReadsBack(t *testing.T) {
	var packed bytes.Buffer
	if err := packZip(&packed, "top", []member{{"docs/cli.md", 0o644, []byte("text")}}); err != nil {
		t.Fatal(err)
	}
	archive := must(zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len())))
	if content := must(fs.ReadFile(archive, "top/docs/cli.md")); string(content) != "text" {
		t.Errorf("got %q", content)
	}
}
