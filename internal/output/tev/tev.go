// Package tev shows images in Thomas Müller's tev viewer, by its IPC protocol: little-endian packets
// over TCP, each starting with its length and its type.
package tev

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"net"
	"time"
)

// The packet types.
const (
	createImage   = 4
	updateImageV3 = 6
)

const (
	// patience bounds each wait for the viewer.
	patience = 2 * time.Second
	// packetPixels is about how many pixels go in a packet.
	packetPixels = 1 << 14
)

type frame struct {
	width, height int
	rgba          []float32
}

// Viewer sends images from a goroutine of its own, so a slow viewer only sees fewer of them.
type Viewer struct {
	name   string
	latest chan frame
	done   chan struct{}
}

// NewViewer starts to connect to HOST:PORT. If the viewer is absent or goes away, warn hears of it
// once and nothing more is sent.
func NewViewer(address, name string, warn func(string)) (*Viewer, error) {
	if _, port, err := net.SplitHostPort(address); err != nil || port == "" {
		return nil, fmt.Errorf("preview %q is not of the form HOST:PORT, such as 127.0.0.1:14158", address)
	}
	v := &Viewer{name: name, latest: make(chan frame, 1), done: make(chan struct{})}
	go func() {
		defer close(v.done)
		if err := v.run(address); err != nil {
			warn(fmt.Sprintf("going on without a preview: %v", err))
		}
	}()
	return v, nil
}

// Show replaces any image that is still waiting. The pixels must not change afterwards.
func (v *Viewer) Show(width, height int, rgba []float32) {
	select {
	case <-v.latest:
	default:
	}
	v.latest <- frame{width, height, rgba}
}

// Close sends the last image and hangs up.
func (v *Viewer) Close() {
	close(v.latest)
	<-v.done
}

func (v *Viewer) run(address string) error {
	conn, err := net.DialTimeout("tcp", address, patience)
	if err != nil {
		return err
	}
	var size [2]int
	for f := range v.latest {
		if size != [2]int{f.width, f.height} {
			size = [2]int{f.width, f.height}
			err = v.send(conn, createImage, int32(f.width), int32(f.height), int32(4), []byte(channels))
		}
		rows := max(packetPixels/f.width, 1)
		for y := 0; y < f.height && err == nil; y += rows {
			count := min(rows, f.height-y)
			err = v.send(conn, updateImageV3, int32(4), []byte(channels), []int32{0, int32(y), int32(f.width), int32(count)},
				[]int64{0, 1, 2, 3}, []int64{4, 4, 4, 4}, f.rgba[4*y*f.width:][:4*count*f.width]) // offsets, strides, pixels
		}
		if err != nil {
			break
		}
	}
	return cmp.Or(err, conn.Close())
}

const channels = "R\x00G\x00B\x00A\x00"

func (v *Viewer) send(conn net.Conn, kind byte, fields ...any) (err error) {
	grabFocus := kind == createImage
	var packet []byte
	for _, field := range append([]any{uint32(0), kind, grabFocus, []byte(v.name + "\x00")}, fields...) {
		if packet, err = binary.Append(packet, binary.LittleEndian, field); err != nil {
			return err
		}
	}
	binary.LittleEndian.PutUint32(packet, uint32(len(packet)))
	if err = conn.SetWriteDeadline(time.Now().Add(patience)); err == nil {
		_, err = conn.Write(packet)
	}
	return err
}
