// Package speeds learns how long roads really take.
//
// An edge's time is its base time, multiplied by a factor for each group that it is in: the whole
// map, its kind of road, its area at several scales, and its street. A last factor is its own. Each
// is drawn toward one by how little evidence it has, as in the credibility theory of Bühlmann and
// Straub, so a road that nobody drove is timed like the roads around it.
//
// Package evidence turns a fleet's fixes into [Table]s of tallies. A [Memory] holds them, as the
// usual speeds of each hour and as those of now, and gives the factors for any time. A [Keeper]
// stores a memory in the speeds log, and keeps a process's weights at it. [Profile.FitTrips] fits
// the same groups to trips whose routes are not known.
package speeds
