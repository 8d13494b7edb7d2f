// Package mapmatch finds the roads that noisy GPS fixes were taken on.
//
// A [Matcher] does so live, with a small [Follower] for each vehicle, and for whole
// tracks. Both use the hidden Markov model of Newson and Krumm ("Hidden Markov Map
// Matching Through Noise and Sparseness", 2009): a place is likely if it is near its
// fix, and if the way to it by road is about as long as the line between the fixes.
//
// Matching goes by length, one-way streets and turn bans, and never by traffic: a
// vehicle may well be on a road that is reported closed.
package mapmatch
