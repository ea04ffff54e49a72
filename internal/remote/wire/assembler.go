package wire

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/adopt/adopt/messages"
)

// LargestBatch is the most that protobuf can encode.
const LargestBatch = 1<<31 - 1

// Assembler puts the chunks of one stream together.
type Assembler struct {
	// Limit is the most bytes in a batch.
	Limit int
	// pieces are joined only at the end, since growing one buffer would copy a large table several times.
	pieces [][]byte
	length int
}

// Add returns the encoded Notes that a chunk completes, if it does. Only memory that has arrived is allocated.
func (a *Assembler) Add(chunk *messages.Chunk) ([]byte, error) {
	pieces, length := a.pieces, a.length
	a.pieces, a.length = nil, 0
	if chunk.Offset == 0 {
		pieces, length = nil, 0
	}
	switch {
	case chunk.Offset != uint64(length):
		return nil, nil // the start went with an earlier connection
	case len(chunk.Data) > a.Limit-length:
		return nil, fmt.Errorf("a message is larger than the %d bytes that the node's --max-memory allows", a.Limit)
	case chunk.More && len(chunk.Data) < chunkSize:
		return nil, errors.New("a message is cut into pieces that are too small")
	case chunk.More:
		pieces = append(pieces, chunk.Data)
		a.pieces, a.length = pieces, length+len(chunk.Data)
		return nil, nil
	case pieces == nil:
		return chunk.Data, nil
	}
	return bytes.Join(append(pieces, chunk.Data), nil), nil
}
