//go:build !linux

package cli

func memoryRoom() room { return room{resident: unlimited, mapped: unlimited} }

func unmapped() int64 { return unlimited }
