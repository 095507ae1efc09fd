package campaign

import (
	"testing"
	"time"
)

// AllowForABusyMachine gives first chunks all the time that they need, until a test ends.
func AllowForABusyMachine(t *testing.T) {
	t.Helper()
	usual := firstChunkTime
	firstChunkTime = time.Hour
	t.Cleanup(func() { firstChunkTime = usual })
}
