# The image holds one static binary, which is built first. From the repository's root:
#   CGO_ENABLED=0 GOOS=linux go build -o deploy/adopt ./cmd/adopt
#   docker build -t adopt deploy
FROM scratch
COPY adopt /adopt
# A new volume takes its owner from the folder that it is mounted on.
COPY --chown=65532:65532 volume/ /data/
COPY --chown=65532:65532 volume/ /authority/
USER 65532:65532
WORKDIR /data
# Both the node and its health check read this.
ENV ADOPT_METRICS=127.0.0.1:9710
EXPOSE 7010 7011 7011/udp
# Without this, Docker takes "kill -s HUP" for a stop by hand, and no longer restarts the container.
STOPSIGNAL SIGTERM
HEALTHCHECK --interval=2s --timeout=6s --start-period=20s CMD ["/adopt", "cluster", "health"]
ENTRYPOINT ["/adopt"]
CMD ["--help"]
