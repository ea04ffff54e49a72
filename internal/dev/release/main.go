// Command release builds the archives and wheels of a release, and their checksums. Run it at the top of a checkout.
package main

import (
	"bytes"
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/adopt/adopt/internal/problem/atomicfile"
)

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

func main() {
	folder := flag.String("o", "dist", "the `folder` to write")
	targets := flag.String("targets", allTargets, "the systems to build for, as OS/ARCH,...")
	flag.Parse()
	if err := release(".", *folder, strings.Split(*targets, ","), os.Stdout); err != nil {
		_, _ = fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// release prints each line of checksums.txt as its archive is done.
func release(checkout, folder string, targets []string, log io.Writer) error {
	manual, err := readManual(os.DirFS(checkout))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(folder, "checksums.txt"), 0o666, func(checksums io.Writer) error {
		for _, target := range targets {
			names, err := build(checkout, folder, target, manual)
			if err != nil {
				return fmt.Errorf("%s: %w", target, err)
			}
			for _, name := range names {
				content, err := os.ReadFile(filepath.Join(folder, name))
				if err != nil {
					return err
				}
				if _, err := fmt.Fprintf(io.MultiWriter(checksums, log), "%x  %s\n", sha256.Sum256(content), name); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// build writes a target's archive, and its wheel if the checkout has the Python package. It returns their names.
func build(checkout, folder, target string, manual []member) ([]string, error) {
	scratch, err := os.MkdirTemp("", "adopt-release")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	path := filepath.Join(scratch, "adopt")
	system, architecture, _ := strings.Cut(target, "/")
	binary, err := compile(checkout, path, system, architecture)
	if err != nil {
		return nil, err
	}
	name, archive, err := makeArchive(binary, system, architecture, manual)
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(folder, name), archive, 0o666); err != nil {
		return nil, err
	}
	backend := filepath.Join(checkout, "python", "backend.py")
	if _, err := os.Stat(backend); errors.Is(err, fs.ErrNotExist) {
		return []string{name}, nil
	}
	pack := exec.Command("python3", backend, folder, path, target)
	pack.Stderr = os.Stderr
	wheel, err := pack.Output()
	if err != nil {
		return nil, fmt.Errorf("the wheel: %w", err)
	}
	return []string{name, strings.TrimSpace(string(wheel))}, nil
}

func makeArchive(binary []byte, system, architecture string, manual []member) (name string, archive []byte, err error) {
	info, err := buildinfo.Read(bytes.NewReader(binary))
	if err != nil {
		return "", nil, err
	}
	stem := strings.Join([]string{"adopt", strings.Trim(info.Main.Version, "()"), system, architecture}, "_")
	program, extension, pack := "adopt", ".tar.gz", packTar
	if system == "windows" {
		program, extension, pack = "adopt.exe", ".zip", packZip
	}
	var packed bytes.Buffer
	err = pack(&packed, stem, append([]member{{program, 0o755, binary}}, manual...))
	return stem + extension, packed.Bytes(), err
}

// compile returns a static binary, which Go stamps with the version that git gives.
func compile(checkout, path, system, architecture string) ([]byte, error) {
	build := exec.Command("go", "build", "-trimpath", "-buildvcs=auto", "-ldflags=-s -w", "-o", path, "./cmd/adopt")
	build.Dir, build.Env = checkout, append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture)
	if output, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("go build: %w\n%s", err, output)
	}
	return os.ReadFile(path)
}
