package hal

import (
	"context"
	"fmt"
	"slices"
)

// Downloader reads buffers of any size through a staging buffer of fixed size.
type Downloader struct {
	device  *Device
	staging *Buffer
}

// NewDownloader returns a downloader with stagingSize bytes of [Readback] memory.
func (d *Device) NewDownloader(stagingSize uint64) (*Downloader, error) {
	staging, err := d.NewBuffer(stagingSize, Readback)
	if err != nil {
		return nil, err
	}
	return &Downloader{d, staging}, nil
}

// Read fills dst from the start of src, as all the work submitted so far leaves it.
func (r *Downloader) Read(ctx context.Context, dst []byte, src Span) error {
	if len(dst) == 0 {
		return nil
	}
	if err := src.holds(uint64(len(dst))); err != nil {
		return fmt.Errorf("download: %w", err)
	}
	if err := r.staging.All().holds(0); err != nil {
		return fmt.Errorf("download: staging: %w", err)
	}
	var offset uint64
	for part := range slices.Chunk(dst, len(r.staging.mapped)) {
		err := r.device.Run(ctx, func(c *Commands) {
			c.Barrier(StageDevice, StageTransfer)
			c.Transfer().Copy(r.staging.All(), src.Slice(offset, uint64(len(part))))
			c.Barrier(StageTransfer, StageHost)
		})
		if err != nil {
			return fmt.Errorf("download: %w", err)
		}
		offset += uint64(copy(part, r.staging.mapped))
	}
	return nil
}

// Close frees the staging buffer.
func (r *Downloader) Close() { r.staging.Close() }
