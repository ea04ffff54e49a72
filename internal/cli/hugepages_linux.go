package cli

import (
	"runtime"
	"syscall"
)

// preferHugePages asks for huge pages under the next bytes of the heap, where the kernel gives them only on request.
// Go has no switch for that, so this marks a block that is never touched, and hands it back to the allocator.
func preferHugePages(bytes int) {
	if syscall.Madvise(make([]byte, bytes), syscall.MADV_HUGEPAGE) == nil {
		runtime.GC()
	}
}
