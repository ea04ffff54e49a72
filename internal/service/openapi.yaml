openapi: 3.1.0
info:
  title: adopt
  version: "1"
  description: >-
    The routes of `adopt serve`, and under the tag `node` those of `adopt node --api`. Loopback has plain HTTP,
    and any other address mutual TLS.
servers:
  - url: http://127.0.0.1:8080
paths:
  /:
    get:
      summary: The live page.
      responses:
        "200": {description: The page., content: {text/html: {}}}
  /openapi.yaml:
    get:
      summary: This file.
      responses:
        "200": {description: The file., content: {application/yaml: {}}}
  /healthz:
    get:
      summary: Whether the process answers. A node's API has this too.
      responses:
        "200": {description: It does., content: {text/plain: {}}}
  /metrics:
    get:
      summary: Counters for Prometheus, without any name or cost.
      responses:
        "200": {description: The metrics., content: {text/plain: {}}}
  /v1/problems:
    get:
      summary: List the problems.
      responses:
        "200":
          description: All of them, by name.
          content:
            application/json:
              schema:
                type: object
                required: [problems]
                properties:
                  problems: {type: array, items: {$ref: "#/components/schemas/Summary"}}
  /v1/problems/{name}:
    parameters: &name
      - {name: name, in: path, required: true, schema: {type: string, maxLength: 200}}
    get:
      summary: The problem as YAML. The ETag is its version.
      responses:
        "200": {description: The problem., content: {application/yaml: {}}}
        "404": &refused {$ref: "#/components/responses/Refused"}
        "409": *refused
    put:
      summary: Store a problem file of any format, with the settings of its solves. These are the flags of `adopt solve`.
      parameters: &settings
        - &ifMatch {name: If-Match, in: header, description: Refuses the change unless this is the version., schema: {type: string}}
        - {name: If-None-Match, in: header, description: "With *, refuses to replace a problem.", schema: {type: string}}
        - {name: algorithm, in: query, schema: {type: string}}
        - {name: param, in: query, schema: {type: array, items: {type: string}}, example: [rounds=500]}
        - {name: order, in: query, schema: {type: string}}
        - {name: runtime, in: query, schema: {type: string, enum: [actors, cycles]}}
        - {name: aggregate, in: query, schema: {type: string, enum: [sum, max]}}
        - {name: error-bound, in: query, schema: {type: string}, example: 2%}
        - &timeout {name: timeout, in: query, schema: {type: string}, example: 10s}
        - {name: max-cycles, in: query, schema: {type: integer}}
        - {name: memory, in: query, description: At most the service's own., schema: {type: string}, example: 64MiB}
        - {name: seed, in: query, schema: {type: integer}}
        - {name: faults, in: query, schema: {type: string}}
        - {name: change-cost, in: query, description: Counted from the last finished plan., schema: {type: number}}
        - &fix {name: fix, in: query, schema: {type: array, items: {type: string}}, example: [a=3]}
        - &forbid {name: forbid, in: query, schema: {type: array, items: {type: string}}}
        - &solutions {name: solutions, in: query, schema: {type: integer, maximum: 100}}
        - &conflictTime {name: conflict-time, in: query, schema: {type: string}}
        - {name: format, in: query, schema: {type: string}}
        - {name: colors, in: query, schema: {type: integer}}
        - {name: json, in: query, description: Ignored., schema: {type: string}}
        - {name: quiet, in: query, description: Ignored., schema: {type: string}}
      requestBody: &file
        required: true
        content: {"*/*": {}}
      responses: &changed
        "200":
          description: The change is on disk.
          content: {application/json: {schema: {$ref: "#/components/schemas/Accepted"}}}
        "400": *refused
        "404": *refused
        "409": *refused
        "412": *refused
        "413": *refused
        "429": *refused
    patch:
      summary: Apply a JSON merge patch (RFC 7396) to the problem's YAML form. Settings that the query leaves out stay.
      parameters: *settings
      requestBody: &patch
        required: true
        content: {application/merge-patch+json: {schema: {type: object}}}
      responses: *changed
    delete:
      summary: Remove the problem and its plans.
      parameters: [*ifMatch]
      responses:
        "204": {description: It is gone.}
        "404": *refused
        "409": *refused
        "412": *refused
  /v1/problems/{name}/plan:
    parameters: *name
    get:
      summary: The best plan so far, or with a version the finished plan of that or a later one, which is waited for.
      parameters: &version
        - {name: version, in: query, schema: {type: integer, minimum: 1}}
      responses:
        "200":
          description: The plan.
          content: {application/json: {schema: {$ref: "#/components/schemas/Plan"}}}
        "400": *refused
        "404": *refused
        "422": *refused
        "429": *refused
        "503": *refused
  /v1/problems/{name}/events:
    parameters: *name
    get:
      summary: Server-sent events. A slow reader skips to the latest of each kind.
      description: >-
        `bounds` has version, seconds, lower_bound and upper_bound. `plan` is a Plan, and `state` a Summary.
        The stream ends when the problem is removed.
      parameters:
        - {name: plans, in: query, description: False leaves out the plans., schema: {type: boolean}}
      responses:
        "200": {description: The stream., content: {text/event-stream: {}}}
        "404": *refused
        "429": *refused
  /v1/problems/{name}/what-if:
    parameters: *name
    get:
      summary: The best plans under some assumptions. The problem and its plan stay as they are.
      parameters: [*fix, *forbid, *solutions, *conflictTime, *timeout]
      responses: &answered
        "200": {description: "The JSON of `adopt solve` or `adopt explain`, with the version that was asked about.", content: {application/json: {}}}
        "400": *refused
        "404": *refused
        "409": *refused
        "429": *refused
  /v1/problems/{name}/explain:
    parameters: *name
    get:
      summary: Why a variable has its value, or what a sum's limit is worth.
      parameters:
        - {name: variable, in: query, schema: {type: string}}
        - {name: sum, in: query, schema: {type: string}}
        - *fix
        - *forbid
        - *conflictTime
        - *timeout
      responses: *answered
  /v1/problems/{name}/view:
    parameters: *name
    get:
      summary: What the live page draws. Its form may change with any release.
      responses:
        "200": {description: The page's data., content: {application/json: {}}}
        "404": *refused
  /v1/part:
    servers: &node
      - url: http://127.0.0.1:8081
    get:
      tags: [node]
      summary: The owner's part as YAML. The ETag is its version.
      responses:
        "200": {description: The part., content: {application/yaml: {}}}
    put:
      tags: [node]
      summary: Replace the owner's part.
      parameters: [*ifMatch]
      requestBody: *file
      responses: *changed
    patch:
      tags: [node]
      summary: Apply a JSON merge patch to the owner's part.
      parameters: [*ifMatch]
      requestBody: *patch
      responses: *changed
  /v1/plan:
    servers: *node
    get:
      tags: [node]
      summary: The owner's own result. With a version of its part, waits for the finished plan of that or a later one.
      parameters: *version
      responses:
        "200":
          description: The result.
          content: {application/json: {schema: {$ref: "#/components/schemas/OwnResult"}}}
        "400": *refused
        "404": *refused
        "429": *refused
components:
  responses:
    Refused:
      description: >-
        Nothing has changed. 400 is bad input, 403 (on any route) a caller without the right, 409 what this problem does not allow,
        412 another version, 413 and 429 a limit, 422 a version whose solve has failed, and 503 a planner that stands by.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: {type: string}
  schemas:
    Accepted:
      type: object
      required: [version]
      properties:
        version: {type: integer}
        warnings: &texts {type: array, items: {type: string}}
    Summary:
      type: object
      required: [name, version, state]
      properties:
        name: {type: string}
        version: {type: integer}
        state: {type: string, enum: [idle, queued, solving, standby]}
        settings: {type: string}
        plan_version: {type: integer}
        status: {type: string}
        cost: {type: number}
        error: {type: string}
    Plan:
      description: The JSON of `adopt solve`, for one version.
      type: object
      required: [version, finished, status, cost, lower_bound, upper_bound, assignment, metrics]
      properties:
        version: {type: integer}
        finished: {type: boolean, description: "False while the solve goes on, or if a change has ended it."}
        status: {type: string, enum: [optimal, bounded, infeasible, unproved, timeout, interrupted]}
        cost: &cost {type: [number, "null"]}
        lower_bound: *cost
        upper_bound: *cost
        assignment: &values {type: [object, "null"]}
        changed: *texts
        change_cost: {type: number}
        solutions: {type: array}
        conflict: {type: object}
        algorithm: {type: string}
        metrics: {type: object}
        nodes: {type: array}
        parts: {type: array}
        warnings: *texts
    OwnResult:
      description: The file of `adopt node --result`. For a version without an assignment, that file is under `last`.
      type: object
      required: [status, part, version, assignment]
      properties:
        status: {type: string, description: "That of a Plan, or failed if the parts do not fit together."}
        part: {type: string}
        version: {type: integer}
        stale: {type: boolean}
        plan: {type: integer}
        job: {type: string}
        supervisor: {type: string}
        assignment: *values
        cost: {type: number}
        neighbours: {type: object}
        last: {type: [object, "null"]}
