package tests

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

func TestTheInstalledBinaryNeedsNoCheckout(t *testing.T) {
	folder := t.TempDir()
	install := offlineGo(t, "..", "install", "./cmd/adopt")
	install.Env = append(install.Env, "GOBIN="+folder)
	finish(t, install).want(t, 0)
	installed := func(args ...string) string {
		process := exec.CommandContext(t.Context(), filepath.Join(folder, "adopt"), args...)
		process.Dir = folder
		return finish(t, process).want(t, 0).stdout
	}
	wantMention(t, installed("version"), "adopt version ", runtime.GOOS+"/"+runtime.GOARCH)
	saveIn(t, folder, "clique.col", cliqueGraph(4))
	wantMention(t, installed("solve", "clique.col", "--report", "report.html"), "optimal: cost 1")
	wantMention(t, contentOf(t, folder, "report.html"), "class Diagram")
}
