// Package adopttree is the default algorithm.
package adopttree

import (
	"context"

	"github.com/adopt/adopt/internal/protocol"
	"github.com/adopt/adopt/messages"
)

// New builds one agent's machine.
func New(protocol.Setup) protocol.Machine { panic("under construction") }

// Prepare plans the rounds.
func Prepare(context.Context, *messages.Job, protocol.Shape) error { return nil }
