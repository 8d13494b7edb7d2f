package events

import "time"

// RevocationRequest names the tokens that are to end: one, or all that a caller has now.
type RevocationRequest struct {
	// Token ends this token alone, which must still be valid. It is empty if Role and Subject are given.
	Token string `json:"token,omitempty" doc:"This token alone."`
	// Role goes with Subject, to end all tokens made for that caller so far. Later ones work.
	Role Role `json:"role,omitempty" doc:"With subject, in place of token: all of theirs that have been made so far."`
	// Subject is the caller's id. It is needed with Role, and empty with Token.
	Subject string `json:"subject,omitempty"`
}

// Revocation ends tokens before their time, in all regions.
type Revocation struct {
	// Role is that of the tokens that are ended. It is set for a single token too.
	Role Role `json:"role"`
	// Subject is the id of their caller. It is set for a single token too.
	Subject string `json:"subject"`
	// Time is when the revocation was made, by the wall clock even in a simulation.
	Time time.Time `json:"time"`
	// TokenID is a digest of the one token that is ended. If it is empty, all that were made up to Time are.
	TokenID string `json:"token_id,omitempty" doc:"A digest of the one token that it ends. Without it, it ends all that were made up to its time."`
	// ExpiresAt is that of the one token, after which the revocation is forgotten. It is zero if TokenID is
	// empty.
	ExpiresAt time.Time `json:"expires_at,omitzero" required:"false" doc:"That of the one token, after which it is forgotten."`
}

// RevocationList holds the revocations that are in force, the oldest first.
type RevocationList struct {
	// Revocations all come at once, with no pages. Those of tokens that have expired are left out.
	Revocations []Revocation `json:"revocations"`
}
