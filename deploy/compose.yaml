# A sawmill, a haulier and a port plan a week's exports, each with its own part, keys and result.
# "task cluster:compose" makes the keys and runs it all: see docs/guides/deployment.md.

x-confined: &confined
  image: ${IMAGE:-adopt}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-owner: &owner
  <<: *confined
  restart: on-failure
  environment:
    ADOPT_LISTEN: ":7010"
    ADOPT_JOIN: owners:7010
    ADOPT_TLS: /data/keys
    ADOPT_PART: /part/part.yaml
    ADOPT_RESULT: /data/result.json
    ADOPT_API: ":8081"
    ADOPT_PRIVATE: ${PRIVATE:-false}
  networks:
    default:
      aliases: [owners]

services:
  sawmill:
    <<: *owner
    command: [node, --advertise, "sawmill:7010"]
    volumes: ["sawmill:/data", "./parts/sawmill:/part:ro"]

  haulier:
    <<: *owner
    command: [node, --advertise, "haulier:7010"]
    volumes: ["haulier:/data", "./parts/haulier:/part:ro"]

  port:
    <<: *owner
    command: [node, --advertise, "port:7010"]
    volumes: ["port:/data", "./parts/port:/part:ro"]

  # These two run one command at a time, as in "docker compose run --rm planner solve".
  planner: &planner
    <<: *confined
    profiles: [tools]
    healthcheck: {disable: true}
    environment:
      ADOPT_CLUSTER: sawmill:7010,haulier:7010,port:7010
      ADOPT_TLS: /data/keys
      ADOPT_PRIVATE: ${PRIVATE:-false}
    volumes: ["planner:/data"]

  authority:
    <<: *confined
    profiles: [tools]
    healthcheck: {disable: true}
    network_mode: none
    volumes: ["authority:/authority"]

  # "docker compose up -d service" plans again whenever a part changes. Callers need a supervisor's certificate.
  service:
    <<: *planner
    restart: on-failure
    command: [serve, --listen, ":8080", --data, /data/plans]
    networks: [default, published]
    ports: ["127.0.0.1:${SERVICE_PORT:-8080}:8080"]

networks:
  default:
    internal: true
  published:

volumes:
  sawmill:
  haulier:
  port:
  planner:
  authority:
