package tune

import (
	"fmt"
	"os"
	"runtime/pprof"
	"strconv"
	"syscall"
)

func F(name string, v float64) float64 {
	if s := os.Getenv("T_" + name); s != "" {
		v, _ = strconv.ParseFloat(s, 64)
	}
	return v
}

var Prior, Hope = F("PRIOR", 1), F("HOPE", 1)
var Debug = F("DEBUG", 0)

var Cap = F("CAP", 0) * 1e6
var cpu0 float64

func cpu() float64 {
	var u syscall.Rusage
	syscall.Getrusage(0, &u)
	return float64(u.Utime.Nano()+u.Stime.Nano()) / 1e9
}

func Begin() {
	cpu0 = cpu()
	if F("PROF", 0) > 0 {
		f, _ := os.Create("/tmp/s/prof")
		pprof.StartCPUProfile(f)
	}
}

func Exit(args ...any) {
	pprof.StopCPUProfile()
	fmt.Fprintln(os.Stderr, append([]any{"E", cpu0, cpu() - cpu0}, args...)...)
	os.Exit(0)
}
