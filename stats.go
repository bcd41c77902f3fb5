package metatron

import "time"

// Stats say what a render took.
type Stats struct {
	Device     string `json:"device"` // "cpu" or "vulkan:N"
	DeviceName string `json:"device_name"`

	Width   int `json:"width"`
	Height  int `json:"height"`
	Samples int `json:"samples"`

	Paths uint64 `json:"paths"`
	Rays  uint64 `json:"rays"` // shadow rays included
	// Dropped counts the paths whose light was not finite, and was taken as black.
	Dropped uint64 `json:"dropped"`

	Seconds Seconds `json:"seconds"`
	Memory  Memory  `json:"memory"`
}

// Seconds is the wall time of each phase.
type Seconds struct {
	Open  float64 `json:"open"`  // finding and opening the device
	Load  float64 `json:"load"`  // reading and decoding the scene
	Build float64 `json:"build"` // acceleration structures; on a GPU, the upload and the pipeline too
	Trace float64 `json:"trace"`
}

// Memory is the size of a scene on its device, in bytes.
type Memory struct {
	Scene        uint64 `json:"scene"` // geometry, textures, lights and tables
	Acceleration uint64 `json:"acceleration"`
}

// startClock returns a function that gives the seconds since its last call.
func startClock() (lap func() float64) {
	last := time.Now()
	return func() float64 {
		previous := last
		last = time.Now()
		return last.Sub(previous).Seconds()
	}
}
