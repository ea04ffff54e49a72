package tests

import (
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

const clusterManual = "../docs/guides/cluster.md"

func TestClusterManualTakesThreeOwnersToTheirResults(t *testing.T) {
	t.Parallel()
	_, section, _ := strings.Cut(contentOf(t, clusterManual), "\n## Three owners")
	section, _, _ = strings.Cut(section, "\n### ")
	// On a host of its own, the manual's fixed ports are free.
	section = strings.NewReplacer("127.0.0.1", clusterHost(), "\\\n", "").Replace(section)
	folder := t.TempDir()
	if err := os.CopyFS(folder+"/deploy/parts", os.DirFS("../deploy/parts")); err != nil {
		t.Fatal(err)
	}
	for _, line := range regexp.MustCompile(`(?m)^ +adopt (.*?)( &)?$`).FindAllStringSubmatch(section, -1) {
		process := command(t, strings.Fields(line[1])...)
		process.Dir = folder
		if line[2] != "" {
			launchNode(t, process)
		} else {
			finish(t, process).want(t, 0)
		}
	}
	shown := readOwnResult(t, writeFile(t, "port.json", regexp.MustCompile("(?s)```json(.*?)```").FindStringSubmatch(section)[1]))
	saved := readOwnResult(t, folder+"/port.json")
	saved.Job = shown.Job
	if !reflect.DeepEqual(saved, shown) {
		t.Errorf("the port has %+v, but the manual shows %+v", saved, shown)
	}
}
