// Package cluster runs a node: a process that hosts agents for whoever solves on its cluster.
//
// To solve on running nodes, set config.Settings.Cluster and call actors.Solve. That needs nothing from here.
package cluster

import (
	"cmp"
	"log/slog"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/problem/model"
)

// The defaults of the options.
const (
	DefaultListen                 = "127.0.0.1:7010"
	DefaultMaxJobs                = 64
	DefaultMaxMemory config.Bytes = 4 << 30
)

// Options says how a node runs. The zero value is a cluster of one on 127.0.0.1:7010.
type Options struct {
	// Listen is HOST:PORT. The node also takes PORT+1, for TCP and UDP. Port 0 picks two free ones.
	// Beyond loopback, it needs TLS or Insecure.
	Listen string
	// Advertise is the HOST:PORT at which others reach the node, if that is not Listen, as behind NAT.
	Advertise string
	// Join lists HOST:PORT of any other nodes. Those that are not up yet are tried until they are.
	Join []string
	// Part is the path of a part file, whose constraints never leave this node.
	Part string
	// Result is the path of a JSON file that gets the values of the part's own variables. It is replaced after each
	// solve of the parts that finds an assignment, before that solve returns. Such solves then take turns.
	Result string
	// Private refuses every job that is not private: see config.Settings.Private. It needs Part.
	Private bool
	// NoQuestions refuses to solve the part under assumptions, as the package questions does. Private implies it.
	NoQuestions bool
	// Pinned refuses a private job whose parameters "bits" and "decimals" are not these. Either may be left out.
	Pinned config.Parameters
	// Accepted refuses a job whose algorithm is not named here, unless it is private. Empty accepts all.
	Accepted []string
	// TLS is the folder of keys that "adopt certs" made. An owner's keys allow only the part of that name.
	TLS string
	// Insecure lets anyone who can reach the node use it and read its traffic, unless TLS is set.
	Insecure bool
	// Metrics is the HOST:PORT at which to serve /healthz and /metrics, over plain HTTP. Empty serves nothing.
	Metrics string
	// API is the HOST:PORT at which the owner's own software changes the part and reads the result, over HTTP.
	// Beyond loopback it needs TLS, and admits only the owner's certificate. Without Result, that is Part + ".result".
	// Changes are kept in Result + ".state", and never in Part.
	API string
	// MaxJobs is the most jobs at once. 0 means 64.
	MaxJobs int
	// MaxMemory refuses a job with a larger budget, and drops one when the process's heap outgrows it. 0 means 4 GiB.
	MaxMemory config.Bytes
	// Algorithms are run beside the built-in ones, for a supervisor that has them too: see actors.WithAlgorithms.
	Algorithms []algorithm.Algorithm
	// Logger hears of members and jobs. Nil logs nothing.
	Logger *slog.Logger
}

// completed returns the options with their defaults filled in.
func (o Options) completed() (Options, error) {
	if o.MaxJobs < 0 || o.MaxMemory < 0 {
		return o, &model.InputError{Cause: "a node's limits must not be negative"}
	}
	if o.Result != "" && o.Part == "" {
		return o, &model.InputError{Cause: "only a node with a part has a result: give --part too"}
	}
	if o.Private && o.Part == "" {
		return o, &model.InputError{Cause: "only a node with a part can be private: give --part too"}
	}
	if o.NoQuestions && o.Part == "" {
		return o, &model.InputError{Cause: "only a node with a part is asked questions: give --part too"}
	}
	if len(o.Pinned) > 0 && o.Part == "" {
		return o, &model.InputError{Cause: "only a node with a part has private jobs to pin a setting for: give --part too"}
	}
	if o.API != "" && o.Part == "" {
		return o, &model.InputError{Cause: "only a node with a part has an API: give --part too"}
	}
	if o.API != "" {
		o.Result = cmp.Or(o.Result, o.Part+".result")
	}
	o.Listen = cmp.Or(o.Listen, DefaultListen)
	o.MaxJobs = cmp.Or(o.MaxJobs, DefaultMaxJobs)
	o.MaxMemory = cmp.Or(o.MaxMemory, DefaultMaxMemory)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	return o, nil
}
