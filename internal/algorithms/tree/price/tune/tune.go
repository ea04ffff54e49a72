package tune

import (
	"os"
	"strconv"
)

func F(name string, v float64) float64 {
	if s := os.Getenv("T_" + name); s != "" {
		v, _ = strconv.ParseFloat(s, 64)
	}
	return v
}

var Prior, Hope = F("PRIOR", 1), F("HOPE", 1)
var Debug = F("DEBUG", 0)
