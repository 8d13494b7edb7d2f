// Package events is all that Hailway's services and devices know of each other:
// the NATS subjects, and the messages that travel on them.
//
// A [Call] is a request with its answer, sent on a subject that names the
// [Caller]. An [Event] is a fact in a region's log. Messages are JSON; fixes and
// positions also have a binary form. The "v1" in every subject versions them all:
// within it, fields and calls may be added, and none changes its meaning.
//
// docs/nats.md describes the same for programs in other languages.
package events
