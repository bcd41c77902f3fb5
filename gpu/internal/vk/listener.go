package vk

import (
	"runtime"
	"sync"
	"unsafe"
)

// Listener passes the messages of VK_EXT_debug_utils to a Go function.
type Listener struct {
	mu     sync.Mutex
	report func(message string)
	pinner runtime.Pinner
}

// trampoline is the C function behind every listener: a process can make only so many callbacks.
var trampoline = sync.OnceValue(func() uintptr {
	return newCallback(func(_, _ uint32, data *DebugUtilsMessengerCallbackDataEXT, l *Listener) uintptr {
		length := 0
		for *(*byte)(unsafe.Add(unsafe.Pointer(data.PMessage), length)) != 0 {
			length++
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		l.report(string(unsafe.Slice(data.PMessage, length)))
		return uintptr(False)
	})
})

// NewListener returns a listener that calls report from any thread, one call at a time.
func NewListener(report func(message string)) *Listener {
	l := &Listener{report: report}
	l.pinner.Pin(l)
	return l
}

// CreateInfo describes a messenger that sends l the warnings and errors of validation.
func (l *Listener) CreateInfo() *DebugUtilsMessengerCreateInfoEXT {
	return DebugUtilsMessengerCreateInfoEXT{
		MessageSeverity: DebugUtilsMessageSeverityWarningBitEXT | DebugUtilsMessageSeverityErrorBitEXT,
		MessageType:     DebugUtilsMessageTypeValidationBitEXT | DebugUtilsMessageTypePerformanceBitEXT,
		PfnUserCallback: trampoline(),
		PUserData:       unsafe.Pointer(l),
	}.Ptr()
}

// Close releases the listener, once the instance that knew it is destroyed.
func (l *Listener) Close() { l.pinner.Unpin() }
