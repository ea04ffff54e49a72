version: "3"

tasks:
  release:
    desc: Build static archives and Python wheels for Linux, macOS and Windows, with checksums, into dist/
    dir: "{{.ROOT_DIR}}"
    cmds:
      - go run ./internal/dev/release -o dist {{.CLI_ARGS}}

  api:
    desc: Check that a program written against any release still compiles
    dir: "{{.ROOT_DIR}}"
    cmd: bash tools/api.sh check

  api:store:
    desc: Store the API of a release for that check (task api:store -- REVISION)
    dir: "{{.ROOT_DIR}}"
    cmd: bash tools/api.sh store {{.CLI_ARGS}}
