package hal_test

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/gpu/internal/hal"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

// keep closes a resource when the test ends.
func keep[T interface{ Close() }](t *testing.T, resource T) T {
	t.Cleanup(resource.Close)
	return resource
}

func encode(value any) []byte { return must(binary.Append(nil, binary.LittleEndian, value)) }

// upload puts data in device-local memory until the test ends.
func upload(t *testing.T, d *hal.Device, data any) hal.Span {
	t.Helper()
	bytes := encode(data)
	at := keep(t, must(d.NewBuffer(uint64(len(bytes)), hal.DeviceLocal))).All()
	uploader := must(d.NewUploader(1 << 16))
	defer uploader.Close()
	check(t, uploader.Write(t.Context(), at, bytes))
	check(t, uploader.Flush(t.Context()))
	return at
}

func download(t *testing.T, d *hal.Device, src hal.Span) []byte {
	t.Helper()
	downloader := must(d.NewDownloader(10_000))
	defer downloader.Close()
	data := make([]byte, src.Size)
	check(t, downloader.Read(t.Context(), data, src))
	return data
}
