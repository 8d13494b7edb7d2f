// Package road finds objects on a road network with ROAD (Lee, Lee, Zheng and Tian,
// "ROAD: A New Spatial Object Search Framework for Road Networks", 2012).
//
// The network is cut into a hierarchy of regions, the Rnets. An [Overlay] holds the
// shortcuts across each Rnet under one set of weights, and serves all directories.
// A [Directory] holds an abstract of the objects in each Rnet, under all weights.
// [Overlay.Finder] joins the two for searches, which take the shortcuts across every
// Rnet that has nothing for them.
//
// Neither ever changes. [Overlay.Repair] and [Directory.Update] return new versions,
// while searches go on in the old.
package road
