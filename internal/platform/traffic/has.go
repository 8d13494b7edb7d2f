package traffic

import "time"

// Has reports whether At would return at once for a time.
func (k *Keeper) Has(at time.Time) bool { return k.ready(k.departure(at)) != nil }
