package haltest

import "testing"

// Must returns the value of a call, and panics if the call failed. Unlike [Check], any goroutine may use it.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Check ends the test if err is not nil.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
