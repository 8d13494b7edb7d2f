// Package signature finds objects on a road network by distance signatures (Hu, Lee
// and Lee, "Distance Indexing on Road Networks", 2006).
//
// For every object, each node keeps a few bits: the category of the time to it, and a
// backtracking link, the arc by which the way there begins. A query reads the
// categories, and follows links only as far as it needs to be sure.
//
// An [Index] grows with nodes times objects, so it suits small sets that are asked
// often. [Bytes] tells its size beforehand.
package signature
