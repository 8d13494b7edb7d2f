package events

import "encoding/json"

// POI is the service that keeps the directories of places.
const POI = "poi"

// PlaceLog is the name of the log of a region's directories, and of the files that it refers to.
const PlaceLog = "places"

// The POI service's calls. Only an admin changes a directory.
var (
	PutDirectory    = call[DirectoryUpload, Directory](POI, "put-directory")
	GetDirectory    = call[Ref, Directory](POI, "get-directory", Rider, Driver, Dispatcher)
	ListDirectories = call[Empty, DirectoryList](POI, "list-directories", Rider, Driver, Dispatcher)
	DeleteDirectory = call[Ref, Empty](POI, "delete-directory")
	PutPlace        = call[In[Entry], Entry](POI, "put-place")
	GetPlace        = call[In[Ref], Entry](POI, "get-place", Rider, Driver, Dispatcher)
	ListPlaces      = call[In[Page], EntryList](POI, "list-places", Rider, Driver, Dispatcher)
	DeletePlace     = call[In[Ref], Empty](POI, "delete-place")
	FindPlaces      = call[In[PlaceQuery], NearestPlaces](POI, "nearest", Rider, Driver, Dispatcher)
	SumUpPlaces     = call[In[AggregateQuery], Aggregate](POI, "aggregate", Rider, Driver, Dispatcher)
	JoinPlaces      = call[In[JoinQuery], Join](POI, "join", Rider, Driver, Dispatcher)
)

// In is a request about one directory.
type In[T any] struct {
	Directory string `json:"directory"`
	Request   T      `json:"request"`
}

// DirectoryUpload replaces a directory by the places of a CSV or GeoJSON file.
type DirectoryUpload struct {
	Name    string `json:"name"`
	Index   string `json:"index,omitempty"`   // auto, which is the default, road or signature
	Columns string `json:"columns,omitempty"` // as in "id=objectid,lon=X1"
	Decimal string `json:"decimal,omitempty"` // point or comma
	// Data is the file, unless that is too large for a message and has been stored as File.
	Data []byte      `json:"data,omitempty"`
	File *StoredFile `json:"file,omitempty"`
}

// StoredFile names a file that lies in JetStream, in parts.
type StoredFile struct {
	ID    string `json:"id"`
	Bytes int    `json:"bytes"`
}

// DirectorySummary is a directory in short.
type DirectorySummary struct {
	Name   string `json:"name"`
	Places int    `json:"places" doc:"How many it holds."`
	Index  string `json:"index" enum:"labels,signature,road,expansion" doc:"The one asked for, or what auto has chosen."`
	OffMap int    `json:"off_map,omitempty" doc:"How many of them have no road on this map, but had one when they were stored."`
}

// Directory is a directory, with the rows that its upload left out.
type Directory struct {
	DirectorySummary
	Skipped     []SkippedRow `json:"skipped" doc:"The first 100,000."`
	SkippedRows int          `json:"skipped_rows" doc:"How many in all."`
}

// SkippedRow is a row, or a feature, that gave no place.
type SkippedRow struct {
	Row    int    `json:"row" doc:"From 1. Titles, the header and blank lines are not rows."`
	Reason string `json:"reason"`
}

// DirectoryList is all directories, by name.
type DirectoryList struct {
	Directories []DirectorySummary `json:"directories"`
}

// Entry is a place of a directory.
type Entry struct {
	ID string `json:"id" required:"false" doc:"Any text of up to 256 bytes."`
	Place
	Attributes json.RawMessage `json:"attributes,omitempty" doc:"An object, with values of any type."`
	OffMap     bool            `json:"off_map,omitempty" readOnly:"true" doc:"This map has no road for it, so no search by car finds it."`
}

// EntryList is a page of a directory.
type EntryList struct {
	Places []Entry `json:"places"`
	Next   string  `json:"next,omitempty" doc:"The cursor of the next page, if there is one."`
}

// Where maps an attribute to a value, a list of values, or {"min": …, "max": …}.
// A place must meet all of them. Text that reads as a number compares as one.
type Where map[string]json.RawMessage

// PlaceQuery asks for the places with the shortest way to them.
type PlaceQuery struct {
	From          Place    `json:"from"`
	K             *int     `json:"k,omitempty" doc:"At most 1,000. Unless given it is 10, or with within_seconds 1,000."`
	WithinSeconds *float64 `json:"within_seconds,omitempty"`
	Where         Where    `json:"where,omitempty" doc:"Maps an attribute to a value, a list of values, or {min, max}."`
	Profile       Profile  `json:"profile,omitempty" enum:"car,foot"`
}

// NearestPlaces answers a PlaceQuery, the nearest first.
type NearestPlaces struct {
	Places    []NearPlace `json:"places"`
	Truncated bool        `json:"truncated,omitempty" doc:"No k was given, and more than 1,000 places lie within the time."`
	Method    string      `json:"method" doc:"The search that answered. All give the same answer."`
}

// NearPlace is a place with the time to it.
type NearPlace struct {
	Entry
	Seconds float64 `json:"seconds"`
}

// AggregateQuery asks how many places lie within a time, and for the total of an attribute.
type AggregateQuery struct {
	From          Place    `json:"from"`
	WithinSeconds *float64 `json:"within_seconds,omitempty" doc:"Unless given, all that can be reached."`
	Where         Where    `json:"where,omitempty"`
	Attribute     string   `json:"attribute,omitempty"`
	Profile       Profile  `json:"profile,omitempty" enum:"car,foot"`
}

// Aggregate answers an AggregateQuery.
type Aggregate struct {
	Count   int      `json:"count"`
	Numbers int      `json:"numbers" doc:"For how many of them the attribute is a number. The rest is about these."`
	Sum     float64  `json:"sum"`
	Min     *float64 `json:"min"`
	Max     *float64 `json:"max"`
}

// JoinQuery asks for all pairs of a place of one directory and a place of another within a time of it.
type JoinQuery struct {
	With          string   `json:"with" doc:"The directory to which the ways lead."`
	WithinSeconds *float64 `json:"within_seconds" nullable:"false"`
	Where         Where    `json:"where,omitempty" doc:"For the places of with."`
	FromWhere     Where    `json:"from_where,omitempty" doc:"For the places at which the ways begin."`
	Profile       Profile  `json:"profile,omitempty" enum:"car,foot"`
}

// Join answers a JoinQuery, the closest pair first.
type Join struct {
	Pairs []Pair `json:"pairs"`
}

// Pair is the ids of two places, and the time from the one to the other.
type Pair struct {
	From    string  `json:"from"`
	To      string  `json:"to"`
	Seconds float64 `json:"seconds"`
}
