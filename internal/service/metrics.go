package service

import (
	"net/http"
	"runtime"
	"runtime/metrics"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

const metricPrefix = "adopt"

// counters has no name or cost of a problem.
type counters struct {
	registry                                *prometheus.Registry
	changes, refused, solves, failed, plans prometheus.Counter
}

func newCounters() counters {
	c := counters{registry: prometheus.NewRegistry()}
	counter := func(name, help string) prometheus.Counter {
		made := prometheus.NewCounter(prometheus.CounterOpts{Namespace: metricPrefix, Name: name, Help: help})
		c.registry.MustRegister(made)
		return made
	}
	c.changes = counter("changes_total", "Changes that were stored.")
	c.refused = counter("changes_refused_total", "Changes that were bad, late or past a limit.")
	c.solves = counter("solves_total", "Solves begun.")
	c.failed = counter("solves_failed_total", "Solves that ended in an error.")
	c.plans = counter("plans_total", "Plans finished.")
	return c
}

func (s *Service) addGauges() {
	gauge := func(name, help string, read func() int64) {
		options := prometheus.GaugeOpts{Namespace: metricPrefix, Name: name, Help: help}
		s.counters.registry.MustRegister(prometheus.NewGaugeFunc(options, func() float64 { return float64(read()) }))
	}
	gauge("problems", "Problems.", func() int64 { return int64(len(s.summaries())) })
	gauge("solves", "Solves under way in this process.", func() int64 { return int64(len(s.solving)) })
	gauge("solves_queued", "Problems that wait for a solve.", s.queued.Load)
	gauge("waiting_clients", "Clients that wait for a plan or follow events.", s.waiting.Used)
	gauge("live_heap_bytes", "Heap in use after the last collection.", liveHeap)
	gauge("goroutines", "Goroutines.", func() int64 { return int64(runtime.NumGoroutine()) })
}

func (s *Service) getMetrics(w http.ResponseWriter, r *http.Request) error {
	promhttp.HandlerFor(s.counters.registry, promhttp.HandlerOpts{}).ServeHTTP(w, r)
	return nil
}

func liveHeap() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
