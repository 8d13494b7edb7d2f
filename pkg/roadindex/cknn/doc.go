// Package cknn keeps the nearest objects by road up to date while they, the queries
// and the traffic all change. Nearness is the drive from the object to the query.
//
// A [Monitor] holds the objects. It answers a [Query] once, or keeps its answer as a
// [Watch]; [Monitor.Round] brings all watches up to date. Answers are exact, and ties
// go to the lower [ID].
//
// It follows Demiryurek, Banaei-Kashani and Shahabi, "Efficient Continuous Nearest
// Neighbor Query in Spatial Networks using Euclidean Restriction" (2009): objects lie
// in a grid, a lower bound filters them, a search by road refines those that are
// left, and a move is shown only to the watches that are active in its cell.
//
// The paper's bound is the straight line, which says little of a travel time. So the
// grid is searched in the order of the least drive from cell to cell, and the straight
// line, at the top speed of the roads nearby, restricts the objects within those cells.
package cknn
