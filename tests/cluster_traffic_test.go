package tests

import (
	"bytes"
	encoded "encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/wire"
	"github.com/adopt/adopt/messages"
)

// grpcMessages returns those in one direction of an HTTP/2 connection that has one stream at a time.
func grpcMessages(record []byte) (all [][]byte) {
	const frameHeader, dataFrame, messageHeader = 9, 0, 5
	var data []byte
	record = bytes.TrimPrefix(record, []byte("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"))
	for len(record) >= frameHeader {
		end := min(frameHeader+int(encoded.BigEndian.Uint32(record)>>8), len(record))
		if record[3] == dataFrame {
			data = append(data, record[frameHeader:end]...)
		}
		record = record[end:]
	}
	for len(data) >= messageHeader {
		end := messageHeader + int(encoded.BigEndian.Uint32(data[1:]))
		if end > len(data) {
			break
		}
		all, data = append(all, data[messageHeader:end]), data[end:]
	}
	return all
}

func decode[M proto.Message](t testing.TB, text []byte, into M) M {
	t.Helper()
	if err := proto.Unmarshal(text, into); err != nil {
		t.Fatal(err)
	}
	return into
}

// notesIn puts some chunks together.
func notesIn(t testing.TB, chunks [][]byte) (notes []*messages.Note) {
	t.Helper()
	assembler := wire.Assembler{Limit: wire.LargestBatch}
	for _, chunk := range chunks {
		batch, _ := assembler.Add(decode(t, chunk, &messages.Chunk{}))
		decoded := decode(t, batch, &messages.Notes{})
		notes = append(notes, decoded.Notes...)
		err := wire.EachEnvelope(decoded, func(job uint64, envelope *messages.Envelope) {
			notes = append(notes, wire.Envelope(job, proto.CloneOf(envelope)))
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return notes
}

// overheard is a message that has crossed a relay. Its route is a row of the manual's table.
type overheard struct {
	route   string
	message proto.Message
}

const (
	toSupervisor = "the supervisor"
	toNode       = "every node"
	toAuctioneer = "the auctioneer"
	toBidder     = "each other owner"
)

// overhear decodes all that has crossed some relays, where agents are in one component.
func overhear(t testing.TB, relays []*relay) (all []overheard) {
	t.Helper()
	root, betweenNodes := algorithm.Supervisor, []*messages.Note(nil)
	add := func(route string, note *messages.Note) {
		body := note.ProtoReflect().Get(note.ProtoReflect().WhichOneof(note.ProtoReflect().Descriptor().Oneofs().Get(0))).Message().Interface()
		if envelope := note.GetEnvelope(); envelope != nil {
			if envelope.Kind == "" { // it only acknowledges
				return
			}
			var err error
			if body, err = (&anypb.Any{TypeUrl: envelope.Kind, Value: envelope.Body}).UnmarshalNew(); err != nil {
				t.Fatal(err)
			}
		}
		for _, share := range note.GetDeploy().GetShares() {
			if share.Role.Parent == algorithm.Supervisor {
				root = share.Role.Id
			}
		}
		all = append(all, overheard{route, body})
	}
	for _, r := range relays {
		for _, c := range r.connections() {
			inward := grpcMessages(c.toNode)
			if greeting := (&remote.RemoteMessage{}); len(inward) > 0 && proto.Unmarshal(inward[0], greeting) == nil && greeting.GetConnectRequest() != nil {
				var chunks [][]byte
				for _, message := range inward[1:] {
					for _, envelope := range decode(t, message, &remote.RemoteMessage{}).GetMessageBatch().GetEnvelopes() {
						chunks = append(chunks, envelope.MessageData)
					}
				}
				betweenNodes = append(betweenNodes, notesIn(t, chunks)...)
				continue
			}
			for route, chunks := range map[string][][]byte{toNode: inward, toSupervisor: grpcMessages(c.toPeer)} {
				for _, note := range notesIn(t, chunks) {
					add(route, note)
				}
			}
		}
	}
	for _, note := range betweenNodes {
		add(map[bool]string{true: toAuctioneer, false: toBidder}[note.GetEnvelope().GetTo() == root], note)
	}
	return all
}

// walk visits a message, all messages within it, and all their other values.
func walk(message protoreflect.Message, visit func(any)) {
	if packed, isPacked := message.Interface().(*anypb.Any); isPacked {
		inner, _ := packed.UnmarshalNew()
		message = inner.ProtoReflect()
	}
	visit(message.Interface())
	var each func(value protoreflect.Value)
	each = func(value protoreflect.Value) {
		switch inner := value.Interface().(type) {
		case protoreflect.Message:
			walk(inner, visit)
		case protoreflect.List:
			for i := range inner.Len() {
				each(inner.Get(i))
			}
		case protoreflect.Map:
			inner.Range(func(_ protoreflect.MapKey, entry protoreflect.Value) bool { each(entry); return true })
		default:
			visit(inner)
		}
	}
	message.Range(func(_ protoreflect.FieldDescriptor, value protoreflect.Value) bool { each(value); return true })
}

// digitsOf is the same for a number, its text and its negative, in any unit that is a power of two.
func digitsOf(value any) float64 {
	number, _ := strconv.ParseFloat(fmt.Sprint(value), 64)
	fraction, _ := math.Frexp(math.Abs(number))
	return fraction
}

// markedSums gives three owners three choices each, and a hard and a soft sum to share. It also returns all weights and costs.
// No value weighs 0, so no owner's total is one of its terms.
func markedSums() (p *model.Problem, secrets map[float64]bool) {
	const owners, choices, values, least = 3, 3, 3, 1 << 20
	random, p, secrets := rand.New(rand.NewPCG(7, 0)), &model.Problem{Name: "marked"}, map[float64]bool{}
	secret := func() model.Cost {
		number := least + random.Int64N(least)
		secrets[digitsOf(number)] = true
		return model.IntCost(number)
	}
	limit := new(model.IntCost(owners * choices * least * 11 / 8))
	drafts := []*model.SumDraft{{AtMost: limit}, {AtMost: limit, PenaltyOver: new(model.IntCost(2))}}
	for i := range owners * choices {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("x", i), Owner: fmt.Sprint("owner", i%owners), Domain: model.Range(values)})
		p.Constraints = append(p.Constraints, model.Constraint{Scope: []int{i}, Table: model.NewDense([]model.Cost{secret(), secret(), secret()})})
		for _, draft := range drafts {
			for value := range values {
				draft.Add(i, value, secret())
			}
		}
	}
	for _, draft := range drafts {
		sum, _ := draft.Constraint(p)
		p.Constraints = append(p.Constraints, sum)
	}
	return p, secrets
}

func TestClusterTrafficOfSharedSumsIsWhatTheManualSays(t *testing.T) {
	t.Parallel()
	p, secrets := markedSums()
	file := problemFile(t, p)
	var relays []*relay
	var addresses []string
	for _, flags := range ownerFlags(t, file) {
		r := newRelay(t)
		r.forward(startNode(t, append(flags, "--advertise", r.address)...).listen)
		relays, addresses = append(relays, r), append(addresses, r.address)
	}
	leaks := func(traffic []overheard) (found []string) {
		for _, heard := range traffic {
			walk(heard.message.ProtoReflect(), func(value any) {
				switch value.(type) {
				case *messages.Term, *messages.Constraint:
					found = append(found, fmt.Sprintf("%s gets a %T in a %T", heard.route, value, heard.message))
				case proto.Message:
				default:
					if secrets[digitsOf(value)] {
						found = append(found, fmt.Sprintf("%s gets %v in a %T", heard.route, value, heard.message))
					}
				}
			})
		}
		return found
	}
	problem := enumerated(p)
	problem.wantSolved(t, "--cluster", strings.Join(addresses, ","))
	traffic := overhear(t, relays)
	if found := leaks(traffic); found != nil {
		t.Errorf("%d leaks, such as: %s", len(found), found[0])
	}

	_, table, _ := strings.Cut(manualPage(t, "reference/disclosure.md"), "## With sums")
	kinds := map[string][]string{}
	for _, heard := range traffic {
		kinds[heard.route] = append(kinds[heard.route], string(heard.message.ProtoReflect().Descriptor().Name()))
	}
	for _, route := range []string{toSupervisor, toNode, toAuctioneer, toBidder} {
		row := regexp.MustCompile(`(?m)^\| ` + route + ` \|.*`).FindString(table)
		if kinds[route] == nil {
			t.Errorf("nothing has reached %s", route)
		}
		for _, kind := range slices.Compact(slices.Sorted(slices.Values(kinds[route]))) {
			if !strings.Contains(row, "`"+kind+"`") {
				t.Errorf("%s gets a %s, which the manual does not list", route, kind)
			}
		}
	}

	problem.wantSolved(t, "--cluster", strings.Join(addresses, ","), file)
	if found := leaks(overhear(t, relays)); len(found) < len(secrets)/2 {
		t.Errorf("this test is blind: it sees %d leaks when the whole problem is sent", len(found))
	}
}
