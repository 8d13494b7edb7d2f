package traffic

import (
	"slices"
	"sync"
)

// cache keeps the values that were used last. It is safe for concurrent use.
type cache[K comparable, V any] struct {
	size    int
	mu      sync.Mutex
	entries []cached[K, V] // the one used last comes last
}

type cached[K comparable, V any] struct {
	key   K
	value func() V // makes it once, outside the lock
}

// get returns the value of a key. If there is none it calls build, and others who want it wait for that.
func (c *cache[K, V]) get(key K, build func() V) V {
	c.mu.Lock()
	value := c.touch(key)
	if value == nil {
		value = sync.OnceValue(build)
		if len(c.entries) == c.size {
			c.entries = slices.Delete(c.entries, 0, 1)
		}
		c.entries = append(c.entries, cached[K, V]{key, value})
	}
	c.mu.Unlock()
	return value()
}

// find returns the value of a key, or the zero value.
func (c *cache[K, V]) find(key K) (none V) {
	c.mu.Lock()
	value := c.touch(key)
	c.mu.Unlock()
	if value == nil {
		return none
	}
	return value()
}

func (c *cache[K, V]) touch(key K) func() V {
	for i, entry := range slices.Backward(c.entries) {
		if entry.key == key {
			c.entries = append(slices.Delete(c.entries, i, i+1), entry)
			return entry.value
		}
	}
	return nil
}
