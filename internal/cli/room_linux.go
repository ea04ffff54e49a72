package cli

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
)

// memoryRoom is measured once, before the process has grown.
var memoryRoom = sync.OnceValue(func() room {
	available := room{resident: containerLimit(os.DirFS("/")), mapped: unmapped()}
	if available.mapped != unlimited {
		// Half stays for threads: each maps a stack, and with the C library an arena, that it hardly touches.
		available.mapped /= 2
	}
	return available
})

// unmapped returns what ulimit leaves at this moment.
func unmapped() int64 {
	return min(leftUnder(syscall.RLIMIT_AS, "VmSize:"), leftUnder(syscall.RLIMIT_DATA, "VmData:"))
}

// containerLimit returns the least limit of the process's control group and of those above it, in either version.
// In a container the group's path may not exist, and the top folder is then the container's own.
func containerLimit(root fs.FS) int64 {
	least := int64(unlimited)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		folder, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			folder, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			least = min(least, limitIn(root, path.Join(folder, group, file)))
			if group == "/" {
				break
			}
		}
	}
	return least
}

func limitIn(root fs.FS, file string) int64 {
	const noLimit = 1 << 60 // version 1 says "max" with a number near 2^63
	text, _ := fs.ReadFile(root, file)
	limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
	if err != nil || limit >= noLimit {
		return unlimited
	}
	return limit
}

// leftUnder returns what is left of a resource, whose use /proc/self/status gives under a label.
func leftUnder(resource int, label string) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= unlimited {
		return unlimited
	}
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), label)
	kibibytes, _, _ := strings.Cut(rest, "kB")
	used, _ := strconv.ParseInt(strings.TrimSpace(kibibytes), 10, 64)
	return max(0, int64(limit.Cur)-used<<10)
}
