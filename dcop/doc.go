// Package dcop describes distributed constraint optimization problems and their results.
// Read a Problem from a file or build one in code, then pass it to actors.Solve.
package dcop
