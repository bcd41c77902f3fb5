package res

import (
	"encoding/binary"
	"runtime"
	"strings"
	"sync"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTagPacksIndexVariantAndVector(t *testing.T) {
	pool := NewPool()
	must(NewVector[uint32](pool, 0))
	floats := must(NewVector[float32](pool, 5))
	must(floats.Append(1.5))
	tag := must(floats.Append(2.5))
	if tag != 0x01500001 || tag.Index() != 1 || tag.Variant() != 5 || tag.Empty() {
		t.Errorf("tag = %#x with index %d and variant %d", tag, tag.Index(), tag.Variant())
	}
	table := pool.Seal()
	runtime.GC()
	if got := *As[float32](Tag[struct{}](tag), table); got != 2.5 {
		t.Errorf("the tag resolves to %v, want 2.5", got)
	}
	if !Tag[float32](None).Empty() {
		t.Error("None is not empty")
	}
}

func TestOrderDoesNotDependOnScheduling(t *testing.T) {
	pool := NewPool()
	vector := must(NewVector[uint32](pool, 0))
	var tags []Tag[uint32]
	var fillers sync.WaitGroup
	for b := range 50 {
		block := must(vector.Reserve(7))
		for i := range block.Items {
			tags = append(tags, block.Tag(i))
			fillers.Go(func() { block.Items[i] = uint32(7*b + i) })
		}
	}
	fillers.Wait()
	table := pool.Seal()
	for i, tag := range tags {
		if got := *tag.In(table); got != uint32(i) || tag.Index() != uint32(i) {
			t.Fatalf("resource %d has index %d and holds %d", i, tag.Index(), got)
		}
	}
}

func TestOverflowIsAnError(t *testing.T) {
	pool := NewPool()
	if _, err := NewVector[byte](pool, 16); err == nil {
		t.Error("variant 16 was accepted")
	}
	var last *Vector[byte]
	for range 256 {
		last = must(NewVector[byte](pool, 15))
	}
	if _, err := NewVector[byte](pool, 0); err == nil {
		t.Error("a 257th vector was accepted")
	}
	if block := must(last.Reserve(maxItems)); block.Tag(maxItems - 1).Empty() {
		t.Error("the very last resource has the empty tag")
	}
	if _, err := last.Append(0); err == nil {
		t.Error("a full vector grew")
	}
}

func TestLinkerReplacesPointersWithDeviceAddresses(t *testing.T) {
	type holder struct {
		Numbers, Nothing Buf[uint32]
		Third            *uint32
	}
	pool := NewPool()
	numbers := NewBuf(pool, []uint32{1, 2, 3})
	held := New(pool, holder{Numbers: numbers, Third: numbers.At(2)})
	linker := pool.Link([]uint64{0x1000, 0x2000, 0x3000})

	data := must(linker.Bytes(2))
	for offset, want := range map[int]uint64{0: 0x2000, 8: 3, 16: 0, 32: 0x2008} {
		if got := binary.LittleEndian.Uint64(data[offset:]); got != want {
			t.Errorf("byte %d holds %#x, want %#x", offset, got, want)
		}
	}
	if *held.Third != 3 || Address(linker, numbers) != 0x2000 {
		t.Error("linking changed the host copy, or lost a buffer")
	}
	_, err := Encode(linker, &holder{Third: new(uint32)})
	if err == nil || !strings.Contains(err.Error(), "out of the scene's pool") {
		t.Errorf("a foreign pointer gave %v", err)
	}
}
