package rendertest

import (
	"os"
	"strconv"
	"testing"

	"github.com/metatron-render/metatron/metatrontest"
)

func TestReferenceImages(t *testing.T) {
	onEachDevice(t, func(t *testing.T, device string) {
		if updating, _ := strconv.ParseBool(os.Getenv("METATRON_UPDATE")); updating && device != "cpu" {
			t.Setenv("METATRON_UPDATE", "0") // the CPU has written the references, and the others must agree
		}
		metatrontest.Suite(t, "../../testdata/suite.toml", "--device", device)
	})
}
