package cli

import (
	"runtime/debug"

	"github.com/adopt/adopt/internal/model"
)

func tuneCollector() func() {
	percent := debug.SetGCPercent(400)
	return func() { debug.SetGCPercent(percent) }
}

func limitMemory(int64, *model.Problem) {}
