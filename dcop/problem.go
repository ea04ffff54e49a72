package dcop

import "github.com/adopt/adopt/internal/model"

// Problem is a set of variables and the constraints between them. It never changes, so solves may share one.
type Problem model.Handle
