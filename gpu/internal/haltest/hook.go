package haltest

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/metatron-render/metatron/gpu/internal/vk"
)

// Hook stands in for every Vulkan command. call runs the real one on args, which the hook may change
// first. Both return the command's result, or nil if it has none.
type Hook func(name string, args []any, call func() any) any

// Around returns an interceptor that passes each command through the hooks, the last nearest to the driver.
func Around(hooks ...Hook) vk.Interceptor {
	return func(name string, function any) {
		for _, hook := range slices.Backward(hooks) {
			field := reflect.ValueOf(function).Elem()
			inner := reflect.ValueOf(field.Interface())
			field.Set(reflect.MakeFunc(field.Type(), func(in []reflect.Value) []reflect.Value {
				args := make([]any, len(in))
				for i, value := range in {
					args[i] = value.Interface()
				}
				result := hook(name, args, func() any {
					for i, arg := range args {
						in[i] = reflect.ValueOf(arg)
					}
					if out := inner.Call(in); len(out) > 0 {
						return out[0].Interface()
					}
					return nil
				})
				if result == nil {
					return nil
				}
				return []reflect.Value{reflect.ValueOf(result)}
			}))
		}
	}
}

// Census counts the Vulkan objects that exist, by their kind.
type Census struct {
	mu   sync.Mutex
	live map[string]int
}

// Hook is a [Hook].
func (c *Census) Hook(name string, args []any, call func() any) any {
	result := call()
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.live == nil {
		c.live = map[string]int{}
	}
	name = strings.NewReplacer("AllocateMemory", "CreateMemory", "FreeMemory", "DestroyMemory", "ComputePipelines", "Pipeline").Replace(name)
	if kind, ok := strings.CutPrefix(name, "vkCreate"); ok && result == vk.Success {
		c.live[kind]++
	} else if kind, ok := strings.CutPrefix(name, "vkDestroy"); ok && !reflect.ValueOf(args[len(args)-2]).IsZero() {
		c.live[kind]--
	}
	return result
}

// Live returns the kinds whose count is not 0.
func (c *Census) Live() map[string]int {
	c.mu.Lock()
	defer c.mu.Unlock()
	live := maps.Clone(c.live)
	maps.DeleteFunc(live, func(_ string, count int) bool { return count == 0 })
	return live
}
