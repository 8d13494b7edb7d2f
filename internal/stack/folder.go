package stack

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// InUseError says that another process has a data folder.
type InUseError struct{ Dir string }

func (e *InUseError) Error() string {
	return fmt.Sprintf("the data folder %s is in use by another hailway process; stop that one, or give this one a folder of its own", e.Dir)
}

// Lock takes a data folder for this process, and makes it if need be. The lock ends with the process at the latest.
func Lock(dir string) (unlock func(), err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	switch taken, err := lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	case !taken:
		return nil, &InUseError{dir}
	}
	return func() { _ = lock.Unlock() }, nil
}

// LogsDir returns where in a data folder the logs lie.
func LogsDir(dir string) string { return filepath.Join(dir, "nats") }
