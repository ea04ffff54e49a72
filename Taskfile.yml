# Run a task with: go tool -modfile=tools/go.mod task NAME
version: "3"

includes:
  cluster: {taskfile: tools/cluster.task.yml, flatten: true}
  release: {taskfile: tools/release.task.yml, flatten: true}

vars:
  TOOL: go tool -modfile=tools/go.mod

tasks:
  build:
    desc: Build ./adopt, statically as a release is, which starts it a little sooner
    cmd: CGO_ENABLED=0 go build -o adopt ./cmd/adopt

  test:
    desc: Run all tests
    cmd: go test ./...

  test:race:
    desc: Run all tests under the race detector
    cmd: go test -race -short ./...

  lint:
    desc: Check types and style, in tests too
    cmds:
      - go vet ./...
      - "{{.TOOL}} golangci-lint run --build-tags netns,compose ./..."
      - bash tools/lint-python.sh

  generate:
    desc: Regenerate the Go code of the messages (needs protoc)
    cmd: protoc --plugin=protoc-gen-go="$({{.TOOL}} -n protoc-gen-go)" --go_out=. --go_opt=paths=source_relative messages/*.proto

  bench:
    desc: Print any of the manual's figures (needs Linux and toulbar2)
    cmd: go run ./internal/dev/bench {{.CLI_ARGS}}

  figures:
    desc: Measure the marked tables of the README and the performance page, and write them there (needs Linux)
    cmd: go run ./internal/dev/bench -limit 5s -write README.md,docs/reference/performance.md {{.CLI_ARGS}}

  soak:
    desc: Run the fault simulation on many seeds (SEEDS=200000 FIRST=1)
    cmd: go test ./tests -run TestFaultSimulation -count 1 -timeout 0 -fault-seeds {{.SEEDS | default 200000}} -fault-first {{.FIRST | default 1}}
