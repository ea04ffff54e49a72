version: "3"

tasks:
  cluster:demo:
    desc: Start three nodes on this machine, solve on them, and kill one mid-search
    cmds:
      - bash tools/cluster-demo.sh

  cluster:bench:
    desc: Time a solve on 1, 2, 3 and 5 nodes beside a local run
    cmds:
      - go test ./tests -run '^$' -bench '^BenchmarkCluster$' -benchtime 5x

  cluster:bench:owners:
    desc: Time a solve of owners' parts at 0, 10 and 50 ms of delay, in the open and privately
    cmds:
      - go test ./tests -run '^$' -bench '^BenchmarkOwners$' -benchtime 1x

  test:netns:
    desc: Test partitions and packet loss between network namespaces (Linux, with iproute2 and nftables)
    cmds:
      - bash tools/test-netns.sh

  cluster:compose:
    desc: Run three owners in containers, from nothing to each one's result (needs Docker and Compose)
    cmds:
      - bash tools/cluster-compose.sh

  cluster:compose:down:
    desc: Remove the containers, keys and volumes of cluster:compose
    cmds:
      - bash tools/cluster-compose.sh --profile tools down --volumes

  test:compose:
    desc: Run the example of deploy/, then kill one container and cut another off mid-search (needs Docker and Compose)
    cmds:
      - bash tools/test-compose.sh

  test:service:
    desc: Kill the service 200 times and its planner 20 times, and let 20 clients change one problem for a minute
    cmds:
      - go test ./tests -v -count 1 -run '^TestService' -service-kills 200 -planner-kills 20 -service-crowd 1m

  service:bench:
    desc: Time a new plan after one changed constraint, beside a cold solve
    cmds:
      - go test ./tests -run '^$' -bench '^BenchmarkReplan$' -benchtime 20x
