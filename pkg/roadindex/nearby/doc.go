// Package nearby is what all searches for objects on a road network share: a [Set]
// of objects with [Attributes], a [Filter] on those, and the questions that a
// [Finder] answers.
//
// Packages plain, road and signature each offer finders. All give the same answers:
// times are by the way from the source to the object, and ties break by [ID].
//
// Sets and finders never change. An update returns a new version that shares most
// of its memory with the old, so queries take no lock and see one moment.
package nearby
