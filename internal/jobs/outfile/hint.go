package outfile

import (
	"fmt"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/color/tonemap"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// Hinter says what to do about one shot whose picture shows nothing.
type Hinter struct{ cause string }

// Listen has the renderer report why the shot is black or empty. Of a sequence, only the first frame is examined,
// since that can cost a GPU's render a BVH on the host, and since things may leave the view on purpose.
func (h *Hinter) Listen(shot *request.Shot, options *metatron.Options) {
	if shot.Outputs.HasPicture() && (shot.First == nil || shot.First.Frame == shot.Frame) {
		options.Explain = func(cause string) { h.cause = cause }
	}
}

// Hint returns the cause that the renderer has found, or else one that lies in the exposure, or "".
func (h *Hinter) Hint(o *request.Outputs, img *metatron.Image) string {
	if h.cause != "" || !o.HasPicture() {
		return h.cause
	}
	display := tonemap.Display(o.DisplayOf(img))
	radiance := &tonemap.Radiance{Width: img.Width, Height: img.Height, RGBA: img.Rec709()}
	switch {
	case display.BlowsOut(radiance):
		return "the picture is nearly all white; try --exposure auto"
	case !display.IsBlack(radiance):
		return ""
	}
	if stops := tonemap.Meter(radiance.RGBA); !display.AutoExposure && stops >= display.Exposure+1 && stops != 0 {
		return fmt.Sprintf("the picture is nearly all black, as the light is too dim for its exposure; try --exposure auto, or about %.0f", stops)
	}
	return "the picture is nearly all black, as hardly anything in view is lit; try --env studio, or another camera"
}
