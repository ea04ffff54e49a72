// Package messages holds the protobuf types that travel between mailboxes and between nodes.
//
// They are the wire protocol, not an API to program against. Run "task generate" after editing a .proto file.
package messages
