// Package capped tests that no file or flag takes a render past its memory limit. The limit and the peak are those of
// a whole process, so these tests have one to themselves, and none of them is parallel.
package capped
