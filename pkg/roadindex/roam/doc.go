// Package roam answers whether a journey can pass through an area with a small
// detour. It follows "ROAM: A Fundamental Routing Query on Road Networks with
// Efficiency" by Luo, Cheng, Kao, Xiao, Zhou and Hu.
//
// A [Finder] serves one graph. It makes an [Area] of a circle or a polygon, and
// answers a [Query] under any weights of that graph by one of four [Method] values.
// All are exact on directed graphs, and obey turn bans where they enter the area.
//
// A route passes through an area if one of its junctions lies in it. It is a
// rho-route if it takes no longer than [Limit] allows.
package roam
