//go:build unix

package suite

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"os"
	"os/exec"
	"path"
	"syscall"
	"testing"
	"time"

	"github.com/metatron-render/metatron/internal/tools/testenv"
)

// browser is one tab of headless Chromium, driven by the DevTools protocol over a pair of pipes.
type browser struct {
	t        *testing.T
	requests *os.File
	replies  *bufio.Reader
	session  string
	events   []message
}

type message struct {
	ID                    int
	Method                string
	Params, Result, Error json.RawMessage
}

type params = map[string]any

func openBrowser(t *testing.T, url string) *browser {
	cmd := exec.Command(testenv.Tool(t, "chromium"), "--headless", "--remote-debugging-pipe", "--window-size=1280,900",
		"--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir="+t.TempDir())
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // it refuses to start otherwise
	}
	in, requests, errIn := os.Pipe()
	replies, out, errOut := os.Pipe()
	cmd.ExtraFiles, cmd.SysProcAttr = []*os.File{in, out}, &syscall.SysProcAttr{Setpgid: true}
	if err := cmp.Or(errIn, errOut, cmd.Start(), in.Close(), out.Close(), replies.SetDeadline(time.Now().Add(2*time.Minute))); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // with its helpers, which write to the profile
		_, _, _ = cmd.Wait(), requests.Close(), replies.Close()
	})

	b := &browser{t: t, requests: requests, replies: bufio.NewReader(replies)}
	var tab struct{ TargetID, SessionID string }
	b.call("Target.createTarget", params{"url": "about:blank"}, &tab)
	b.call("Target.attachToTarget", params{"targetId": tab.TargetID, "flatten": true}, &tab)
	b.session = tab.SessionID
	for _, domain := range []string{"Page", "Log", "Runtime"} {
		b.call(domain+".enable", nil, new(any))
	}
	b.call("Emulation.setFocusEmulationEnabled", params{"enabled": true}, new(any)) // the clipboard needs it
	b.navigate(url)
	return b
}

func (b *browser) navigate(url string) {
	b.t.Helper()
	b.call("Page.navigate", params{"url": url}, new(any))
	b.await(fmt.Sprintf(`location.href.endsWith(%q) && document.readyState == "complete"`, path.Base(url)))
}

// await waits for a claim about the page to become true.
func (b *browser) await(claim string) {
	b.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		var holds bool
		if b.eval("Boolean("+claim+")", &holds); holds {
			return
		}
	}
	b.t.Fatalf("false: %s", claim)
}

// click presses the mouse on the middle of an element.
func (b *browser) click(selector string) {
	b.t.Helper()
	element := fmt.Sprintf("document.querySelector(%q)", selector)
	b.await(`(e => {
		e.scrollIntoView({block: "center"});
		const r = e.getBoundingClientRect();
		return e.contains(document.elementFromPoint(r.x + r.width/2, r.y + r.height/2));
	})(` + element + `)`)
	var box struct{ X, Y, Width, Height float64 }
	b.eval(element+".getBoundingClientRect().toJSON()", &box)
	middle := image.Pt(int(box.X+box.Width/2), int(box.Y+box.Height/2))
	b.drag(middle, middle)
}

// call sends a request, and collects events until its reply comes.
func (b *browser) call(method string, arguments params, result any) {
	b.t.Helper()
	request := params{"id": 1, "method": method, "params": arguments}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	text, err := json.Marshal(request)
	b.check(err)
	_, err = b.requests.Write(append(text, 0))
	b.check(err)
	for {
		var m message
		text, err := b.replies.ReadBytes(0)
		b.check(err)
		b.check(json.Unmarshal(text[:len(text)-1], &m))
		switch {
		case m.ID == 0:
			b.events = append(b.events, m)
		case m.Error != nil:
			b.t.Fatalf("%s: %s", method, m.Error)
		default:
			b.check(json.Unmarshal(m.Result, result))
			return
		}
	}
}

func (b *browser) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *browser) eval(expression string, value any) {
	b.t.Helper()
	var reply struct {
		Result struct{ Value json.RawMessage }
	}
	b.call("Runtime.evaluate", params{"expression": expression, "returnByValue": true, "awaitPromise": true}, &reply)
	b.check(json.Unmarshal(reply.Result.Value, value))
}

func (b *browser) drag(from, to image.Point) {
	b.t.Helper()
	for _, event := range []params{
		{"type": "mousePressed", "x": from.X, "y": from.Y},
		{"type": "mouseMoved", "x": to.X, "y": to.Y},
		{"type": "mouseReleased", "x": to.X, "y": to.Y},
	} {
		event["button"], event["clickCount"] = "left", 1
		b.call("Input.dispatchMouseEvent", event, new(any))
	}
}

func (b *browser) screenshot() image.Image {
	b.t.Helper()
	var reply struct{ Data []byte }
	b.call("Page.captureScreenshot", nil, &reply)
	picture, err := png.Decode(bytes.NewReader(reply.Data))
	b.check(err)
	return picture
}
