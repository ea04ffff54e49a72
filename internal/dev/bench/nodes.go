//go:build linux

package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os/exec"
	"sync"
	"time"
)

// nodes compares the default algorithm's cost after 10 s on three local nodes with that in one process.
func (b *bench) nodes() {
	const count, mostVariables = 3, 3000
	ctx, stop := context.WithCancel(b.ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	first := b.startNode(ctx, &running)
	for range count - 1 {
		b.startNode(ctx, &running, "--join", first)
	}
	b.awaitMembers(first, count)
	b.head("class", "one process", "three nodes", "ratio")
	for _, class := range b.wideClasses() {
		if class.variables > mostVariables {
			continue
		}
		path := b.generate(class.spelt(), b.seed)
		alone := b.solve(nil, path, "--timeout", "10s").result
		spread := b.solve(nil, path, "--timeout", "10s", "--cluster", first).result
		b.row("%s|%s|%s|%.3f", class.name, alone.Cost, spread.Cost, costOf(spread)/costOf(alone))
	}
}

// startNode returns the address of a new node on loopback, which runs until ctx ends.
func (b *bench) startNode(ctx context.Context, running *sync.WaitGroup, flags ...string) string {
	if b.err != nil {
		return ""
	}
	process := exec.CommandContext(ctx, b.binary, append([]string{"node", "--listen", "127.0.0.1:0", "--log-format", "json"}, flags...)...)
	log, err := process.StderrPipe()
	if err == nil {
		err = process.Start()
	}
	if err != nil {
		b.err = err
		return ""
	}
	defer running.Go(func() {
		_, _ = io.Copy(io.Discard, log)
		_ = process.Wait()
	})
	for lines := bufio.NewScanner(log); lines.Scan(); {
		var entry struct{ Msg, Address string }
		if json.Unmarshal(lines.Bytes(), &entry) == nil && entry.Msg == "node ready" {
			return entry.Address
		}
	}
	b.err = errors.New("a node did not start")
	return ""
}

func (b *bench) awaitMembers(address string, count int) {
	const pause = 100 * time.Millisecond
	for deadline := time.Now().Add(patience); b.err == nil && time.Now().Before(deadline); time.Sleep(pause) {
		var status struct{ Nodes []json.RawMessage }
		output := b.run(nil, b.binary, "cluster", "status", "--cluster", address, "--json").output
		if json.Unmarshal(output, &status) == nil && len(status.Nodes) == count {
			return
		}
	}
	b.err = cmp.Or(b.err, errors.New("the nodes did not find each other"))
}
