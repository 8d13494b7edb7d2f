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
	// Directory is the directory's name. An unknown one is [CodeNotFound].
	Directory string `json:"directory"`
	// Request is what is asked of it. Left out, it is the zero value.
	Request T `json:"request"`
}

// DirectoryUpload replaces a directory by the places of a CSV or GeoJSON file.
type DirectoryUpload struct {
	// Name is the directory's, as [CheckID] allows. A new name makes a directory.
	Name string `json:"name"`
	// Index is auto, road or signature. Empty means auto.
	Index string `json:"index,omitempty"`
	// Columns names the file's columns, as in "id=objectid,lon=X1". Those that it leaves out are found by
	// their headers.
	Columns string `json:"columns,omitempty"`
	// Decimal is point or comma. Empty leaves it to be told from the file.
	Decimal string `json:"decimal,omitempty"`
	// Data is the file, unless that is too large for a message. It is ignored if File is set.
	Data []byte `json:"data,omitempty"`
	// File names a file that has been stored beforehand. It is nil if Data is the file.
	File *StoredFile `json:"file,omitempty"`
}

// StoredFile names a file that lies in JetStream, in parts.
type StoredFile struct {
	// ID is made up when the file is stored, and names its parts.
	ID string `json:"id"`
	// Bytes is the size of the whole file, by which a reader knows that it has all parts.
	Bytes int `json:"bytes"`
}

// DirectorySummary is a directory in short.
type DirectorySummary struct {
	// Name is the one under which the directory was uploaded.
	Name string `json:"name"`
	// Places is how many it holds, those that are OffMap included.
	Places int `json:"places" doc:"How many it holds."`
	// Index is the one that was asked for or, for auto, the one that is chosen. All give the same answers.
	Index string `json:"index" enum:"labels,signature,road,expansion" doc:"The one asked for, or what auto has chosen."`
	// OffMap is how many places have no road on this map, but had one when they were stored. It is 0 unless
	// the map has changed.
	OffMap int `json:"off_map,omitempty" doc:"How many of them have no road on this map, but had one when they were stored."`
}

// Directory is a directory, with the rows that its upload left out.
type Directory struct {
	DirectorySummary
	// Skipped has the first 100,000 of the rows that the last upload left out.
	Skipped []SkippedRow `json:"skipped" doc:"The first 100,000."`
	// SkippedRows is how many it left out in all, which may be more than Skipped lists.
	SkippedRows int `json:"skipped_rows" doc:"How many in all."`
}

// SkippedRow is a row, or a feature, that gave no place.
type SkippedRow struct {
	// Row counts from 1. Titles, the header and blank lines are not rows.
	Row int `json:"row" doc:"From 1. Titles, the header and blank lines are not rows."`
	// Reason names the cause, for a person to read. Its wording may change.
	Reason string `json:"reason"`
}

// DirectoryList is all directories, by name.
type DirectoryList struct {
	// Directories all come at once, with no pages.
	Directories []DirectorySummary `json:"directories"`
}

// Entry is a place of a directory.
type Entry struct {
	// ID is any text of 1 to 256 bytes. Over HTTP it may be left to the path.
	ID string `json:"id" required:"false" doc:"Any text of up to 256 bytes."`
	Place
	// Attributes is a JSON object with values of any type, and may be left out.
	Attributes json.RawMessage `json:"attributes,omitempty" doc:"An object, with values of any type."`
	// OffMap is set if this map has no road for the place, so that no search by car finds it. A request's is
	// ignored.
	OffMap bool `json:"off_map,omitempty" readOnly:"true" doc:"This map has no road for it, so no search by car finds it."`
}

// EntryList is a page of a directory.
type EntryList struct {
	// Places come in the order of the file, and then of their adding. With none the list is empty, and not
	// nil.
	Places []Entry `json:"places"`
	// Next is the [Page.Cursor] of the next page. It is empty on the last.
	Next string `json:"next,omitempty" doc:"The cursor of the next page, if there is one."`
}

// Where maps an attribute to a value, a list of values, or {"min": …, "max": …}.
// A place must meet all of them. Text that reads as a number compares as one.
type Where map[string]json.RawMessage

// PlaceQuery asks for the places with the shortest way to them.
type PlaceQuery struct {
	// From is where the ways begin, and is needed. A place with no way to it is left out.
	From Place `json:"from"`
	// K is how many are wanted, from 1 to [MaxK]. Nil means 10, or MaxK if WithinSeconds is set.
	K *int `json:"k,omitempty" doc:"At most 1,000. Unless given it is 10, or with within_seconds 1,000."`
	// WithinSeconds is the longest way that counts, from 0 up. Nil means no limit.
	WithinSeconds *float64 `json:"within_seconds,omitempty"`
	// Where keeps the places whose attributes meet it. Nil keeps all.
	Where Where `json:"where,omitempty" doc:"Maps an attribute to a value, a list of values, or {min, max}."`
	// Profile is the way of travelling. Empty means [Car].
	Profile Profile `json:"profile,omitempty" enum:"car,foot"`
}

// NearestPlaces answers a PlaceQuery, the nearest first.
type NearestPlaces struct {
	// Places may be fewer than were wanted. With none the list is empty, and not nil.
	Places []NearPlace `json:"places"`
	// Truncated is set if no K was given, and more than [MaxK] places lie within the time.
	Truncated bool `json:"truncated,omitempty" doc:"No k was given, and more than 1,000 places lie within the time."`
	// Method is the search that answered, which may change from call to call. All give the same answer.
	Method string `json:"method" doc:"The search that answered. All give the same answer."`
}

// NearPlace is a place with the time to it.
type NearPlace struct {
	Entry
	// Seconds is the time from the query's From to the place, which may differ from the time back.
	Seconds float64 `json:"seconds"`
}

// AggregateQuery asks how many places lie within a time, and for the total of an attribute.
type AggregateQuery struct {
	// From is where the ways begin, and is needed.
	From Place `json:"from"`
	// WithinSeconds is the longest way that counts, from 0 up. Nil means all that can be reached.
	WithinSeconds *float64 `json:"within_seconds,omitempty" doc:"Unless given, all that can be reached."`
	// Where keeps the places whose attributes meet it. Nil keeps all.
	Where Where `json:"where,omitempty"`
	// Attribute is the one to be summed up. If it is empty, the places are only counted.
	Attribute string `json:"attribute,omitempty"`
	// Profile is the way of travelling. Empty means [Car].
	Profile Profile `json:"profile,omitempty" enum:"car,foot"`
}

// Aggregate answers an AggregateQuery.
type Aggregate struct {
	// Count is how many places were found, with or without the attribute.
	Count int `json:"count"`
	// Numbers is for how many of them the attribute is a number. The other fields are about these.
	Numbers int `json:"numbers" doc:"For how many of them the attribute is a number. The rest is about these."`
	// Sum is their total. It is 0 if there are none.
	Sum float64 `json:"sum"`
	// Min is the least of them. It is nil if there are none.
	Min *float64 `json:"min"`
	// Max is the greatest of them. It is nil if there are none.
	Max *float64 `json:"max"`
}

// JoinQuery asks for all pairs of a place of one directory and a place of another within a time of it.
type JoinQuery struct {
	// With is the directory to which the ways lead, and is needed. It may be the one in which they begin.
	With string `json:"with" doc:"The directory to which the ways lead."`
	// WithinSeconds is the longest way that makes a pair. It is needed: nil is refused.
	WithinSeconds *float64 `json:"within_seconds" nullable:"false"`
	// Where keeps the places of With whose attributes meet it. Nil keeps all.
	Where Where `json:"where,omitempty" doc:"For the places of with."`
	// FromWhere does the same for the places at which the ways begin.
	FromWhere Where `json:"from_where,omitempty" doc:"For the places at which the ways begin."`
	// Profile is the way of travelling. Empty means [Car].
	Profile Profile `json:"profile,omitempty" enum:"car,foot"`
}

// Join answers a JoinQuery, the closest pair first.
type Join struct {
	// Pairs are never cut short: a join with too many is refused.
	Pairs []Pair `json:"pairs"`
}

// Pair is the ids of two places, and the time from the one to the other.
type Pair struct {
	// From is the id of a place in the directory that was asked.
	From string `json:"from"`
	// To is the id of a place in the query's With.
	To string `json:"to"`
	// Seconds is the time from the one to the other, which may differ from the time back.
	Seconds float64 `json:"seconds"`
}
