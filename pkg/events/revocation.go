package events

import "time"

// RevocationRequest names the tokens that are to end: one, or all that a caller has now.
type RevocationRequest struct {
	Token   string `json:"token,omitempty" doc:"This token alone."`
	Role    Role   `json:"role,omitempty" doc:"With subject, in place of token: all of theirs that have been made so far."`
	Subject string `json:"subject,omitempty"`
}

// Revocation ends tokens before their time, in all regions.
type Revocation struct {
	Role      Role      `json:"role"`
	Subject   string    `json:"subject"`
	Time      time.Time `json:"time"`
	TokenID   string    `json:"token_id,omitempty" doc:"A digest of the one token that it ends. Without it, it ends all that were made up to its time."`
	ExpiresAt time.Time `json:"expires_at,omitzero" required:"false" doc:"That of the one token, after which it is forgotten."`
}

// RevocationList holds the revocations that are in force, the oldest first.
type RevocationList struct {
	Revocations []Revocation `json:"revocations"`
}
