version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - nilnesserr
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    # Imports run one way, tests aside. The rules stand lowest folder first, and each lists what its folder may import
    # of this module: itself and those below. A path covers the packages under it, unless it ends in "$".
    depguard:
      rules:
        messages:
          list-mode: lax
          files: ["${base-path}/messages/**", "!$test"]
          deny: &module
            - pkg: github.com/adopt/adopt/
              desc: imports run one way, see docs/internals/architecture.md
          allow: [&messages github.com/adopt/adopt/messages]
        internal/decimalflag:
          list-mode: lax
          files: ["${base-path}/internal/decimalflag/**", "!$test"]
          deny: *module
          allow: [*messages,
            &decimalflag github.com/adopt/adopt/internal/decimalflag]
        internal/problem:
          list-mode: lax
          files: ["${base-path}/internal/problem/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag,
            &problem github.com/adopt/adopt/internal/problem]
        internal/cost:
          list-mode: lax
          files: ["${base-path}/internal/cost/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem,
            &cost github.com/adopt/adopt/internal/cost]
        dcop:
          list-mode: lax
          files: ["${base-path}/dcop/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost,
            &dcop github.com/adopt/adopt/dcop]
        algorithm:
          list-mode: lax
          files: ["${base-path}/algorithm/*.go", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop,
            &algorithm github.com/adopt/adopt/algorithm$]
        internal/plan:
          list-mode: lax
          files: ["${base-path}/internal/plan/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm,
            &plan github.com/adopt/adopt/internal/plan]
        config:
          list-mode: lax
          files: ["${base-path}/config/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan,
            &config github.com/adopt/adopt/config]
        internal/algorithms:
          list-mode: lax
          files: ["${base-path}/internal/algorithms/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan, *config,
            &algorithms github.com/adopt/adopt/internal/algorithms]
        # A step of adopt-tree imports no other step. One that has packages of its own needs a rule as price has.
        steps:
          list-mode: lax
          files: ["${base-path}/internal/algorithms/tree/*/**", "!${base-path}/internal/algorithms/tree/price/**", "!$test"]
          deny: &steps
            - pkg: github.com/adopt/adopt/internal/algorithms/
              desc: steps meet only in standing, see docs/internals/architecture.md
          allow:
            - &standing github.com/adopt/adopt/internal/algorithms/tree/standing
            - &schedule github.com/adopt/adopt/internal/algorithms/tree/schedule
            - &bucket github.com/adopt/adopt/internal/algorithms/tree/bucket
            - github.com/adopt/adopt/internal/algorithms/local/annealing
        steps/price:
          list-mode: lax
          files: ["${base-path}/internal/algorithms/tree/price/**", "!$test"]
          deny: *steps
          allow: [*standing, *schedule, *bucket, github.com/adopt/adopt/internal/algorithms/tree/price]
        steps/schedule:
          list-mode: lax
          files: ["${base-path}/internal/algorithms/tree/schedule/**", "!$test"]
          deny: *module
        internal/runtime:
          list-mode: lax
          files: ["${base-path}/internal/runtime/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan, *config, *algorithms,
            &runtime github.com/adopt/adopt/internal/runtime]
        internal/remote:
          list-mode: lax
          files: ["${base-path}/internal/remote/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan, *config, *algorithms, *runtime,
            &remote github.com/adopt/adopt/internal/remote]
        actors:
          list-mode: lax
          files: ["${base-path}/actors/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan, *config, *algorithms, *runtime, *remote,
            &actors github.com/adopt/adopt/actors]
        questions:
          list-mode: lax
          files: ["${base-path}/questions/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan, *config, *algorithms, *runtime, *remote, *actors,
            &questions github.com/adopt/adopt/questions]
        cluster:
          list-mode: lax
          files: ["${base-path}/cluster/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan, *config, *algorithms, *runtime, *remote, *actors,
            &cluster github.com/adopt/adopt/cluster]
        internal/service:
          list-mode: lax
          files: ["${base-path}/internal/service/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan, *config, *algorithms, *runtime, *remote, *actors, *questions, *cluster,
            &service github.com/adopt/adopt/internal/service]
        internal/cli:
          list-mode: lax
          files: ["${base-path}/internal/cli/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan, *config, *algorithms, *runtime, *remote, *actors, *questions, *cluster, *service,
            &cli github.com/adopt/adopt/internal/cli]
        cmd:
          list-mode: lax
          files: ["${base-path}/cmd/**", "!$test"]
          deny: *module
          allow: [*messages, *decimalflag, *problem, *cost, *dcop, *algorithm, *plan, *config, *algorithms, *runtime, *remote, *actors, *questions, *cluster, *cli,
            &cmd github.com/adopt/adopt/cmd]
        examples:
          list-mode: lax
          files: ["${base-path}/examples/**"]
          deny: *module
          allow: [*actors, *questions, *cmd, *config, *dcop, *messages,
            github.com/adopt/adopt/algorithm, github.com/adopt/adopt/cluster$]
  exclusions:
    generated: strict
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
