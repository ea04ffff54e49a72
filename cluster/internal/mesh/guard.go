package mesh

import (
	"context"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

const (
	remoteMethod = "/remote.Remoting/Receive"
	chunkType    = "adopt.Chunk"
	notesType    = "adopt.Notes"
)

var errForeign error = &wire.Refusal{Reason: "a node takes only envelopes, and only from other nodes"}

// guards stand before the remote, which would let anyone spawn and stop actors,
// and which crashes on a unary call or an unknown type of message.
func (m *Mesh) guards() []grpc.ServerOption {
	return []grpc.ServerOption{
		grpc.UnaryInterceptor(func(context.Context, any, *grpc.UnaryServerInfo, grpc.UnaryHandler) (any, error) {
			return nil, errForeign
		}),
		grpc.ChainStreamInterceptor(func(server any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
			if info.FullMethod != remoteMethod {
				return handle(server, stream)
			}
			caller := wire.PeerOf(stream.Context())
			if !caller.MayHost() {
				return errForeign
			}
			g := &guarded{ServerStream: stream, mesh: m, from: Node{Owner: caller.Name}, assembler: wire.Assembler{Limit: m.options.Limit}}
			// Each stream has an inbox of its own, which is how a batch keeps the name of its sender.
			registry := m.system.ProcessRegistry
			g.inbox, _ = registry.Add(inbox{g}, registry.NextId())
			defer registry.Remove(g.inbox)
			return handle(server, g)
		}),
	}
}

// guarded is the stream from another node as the remote sees it: a greeting, then whole batches for the inbox.
type guarded struct {
	grpc.ServerStream
	mesh  *Mesh
	inbox *actor.PID
	// from has its owner from the certificate, and its address from the greeting.
	from      Node
	assembler wire.Assembler
}

// RecvMsg implements grpc.ServerStream.
func (g *guarded) RecvMsg(into any) error {
	message := into.(*remote.RemoteMessage)
	for {
		if err := g.ServerStream.RecvMsg(message); err != nil {
			return err
		}
		if g.from.Address == "" {
			g.from.Address = message.GetConnectRequest().GetServerConnection().GetAddress()
			if g.from.Address == "" {
				return errForeign
			}
			return nil
		}
		batch, next := message.GetMessageBatch(), &messages.Chunk{}
		if len(batch.GetEnvelopes()) != 1 || len(batch.TypeNames) != 1 || batch.TypeNames[0] != chunkType ||
			proto.Unmarshal(batch.Envelopes[0].MessageData, next) != nil {
			return errForeign
		}
		g.mesh.heard(g.from)
		encoded, err := g.assembler.Add(next)
		if err != nil {
			return err
		}
		if len(encoded) > 0 {
			message.MessageType = &remote.RemoteMessage_MessageBatch{MessageBatch: &remote.MessageBatch{
				TypeNames: []string{notesType}, Targets: []*actor.PID{g.inbox}, Envelopes: []*remote.MessageEnvelope{{MessageData: encoded}},
			}}
			return nil
		}
	}
}

// inbox is a process without a mailbox: it delivers on the goroutine of the connection, which saves a hand-over.
type inbox struct{ stream *guarded }

func (i inbox) SendUserMessage(_ *actor.PID, message any) {
	batch, _ := message.(*messages.Notes)
	deliver := func(job uint64, envelope *messages.Envelope) {
		i.stream.mesh.options.Deliver(&i.stream.from, job, envelope)
	}
	for _, note := range batch.GetNotes() {
		if envelope := note.GetEnvelope(); envelope != nil {
			deliver(note.Job, envelope)
		}
	}
	_ = wire.EachEnvelope(batch, deliver) // what makes no sense is as good as lost
}

func (inbox) SendSystemMessage(*actor.PID, any) {}

func (inbox) Stop(*actor.PID) {}
