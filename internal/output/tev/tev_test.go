package tev

import (
	"encoding/hex"
	"io"
	"net"
	"strings"
	"testing"
)

func listen(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

func TestPacketsAreThoseOfTheProtocol(t *testing.T) {
	listener := listen(t)
	v, _ := NewViewer(listener.Addr().String(), "a", func(message string) { t.Error(message) })
	v.Show(1, 1, []float32{1, 0, 0, 2})
	v.Close()
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	got, _ := io.ReadAll(conn)
	const names, zero, one, four = "5200470042004100", "00000000", "01000000", "04000000"
	want := "1c000000" + "0401" + "6100" + one + one + four + names +
		"74000000" + "0600" + "6100" + four + names + zero + zero + one + one +
		zero + zero + one + zero + "02000000" + zero + "03000000" + zero + strings.Repeat(four+zero, 4) +
		"0000803f" + zero + zero + "00000040"
	if hex.EncodeToString(got) != want {
		t.Errorf("got  %x\nwant %s", got, want)
	}
}

func TestViewerThatIsAbsentOrLeavesOnlyWarns(t *testing.T) {
	for name, serve := range map[string]func(net.Listener){
		"absent": func(l net.Listener) { _ = l.Close() },
		"leaves": func(l net.Listener) {
			go func() {
				if conn, err := l.Accept(); err == nil {
					_ = conn.Close()
				}
			}()
		},
	} {
		listener, warnings := listen(t), 0
		serve(listener)
		v, _ := NewViewer(listener.Addr().String(), "a", func(string) { warnings++ })
		for range 3 {
			v.Show(2048, 2048, make([]float32, 4<<22))
		}
		if v.Close(); warnings != 1 {
			t.Errorf("%s: %d warnings", name, warnings)
		}
	}
}
