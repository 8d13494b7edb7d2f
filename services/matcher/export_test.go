package matcher

import "context"

// StallArchive keeps every reader of the archive busy, as a slow disk would, until resume is called.
func (s *Service) StallArchive() (resume func()) {
	resumed := make(chan struct{})
	for range lookupWorkers {
		s.lookups <- func(context.Context) { <-resumed }
	}
	return func() { close(resumed) }
}

// InMemory returns how many jobs have not been retired.
func (s *Service) InMemory() int {
	count := make(chan int, 1)
	s.onLoop(func() {
		checkpoint, retiring := s.core.Checkpoint()
		count <- len(checkpoint.Jobs) + len(retiring)
	})
	return <-count
}
