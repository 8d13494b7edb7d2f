package events

// The services that take calls.
const (
	Tracker = "tracker"
	Matcher = "matcher"
)

// The tracker's calls.
var (
	SendFixes   = call[Fixes, FixesTaken](Tracker, "fixes", Driver, Dispatcher)
	FindNearest = call[NearestQuery, NearestVehicles](Tracker, "nearest", Dispatcher)
	StartWatch  = call[WatchRequest, Watch](Tracker, "watch", Dispatcher)
	GetWatch    = call[Ref, Watch](Tracker, "get-watch", Dispatcher)
	DeleteWatch = call[Ref, Empty](Tracker, "delete-watch", Dispatcher)
	PutFence    = call[Fence, Fence](Tracker, "put-fence", Dispatcher)
	GetFence    = call[Ref, Fence](Tracker, "get-fence", Dispatcher)
	ListFences  = call[Empty, FenceList](Tracker, "list-fences", Dispatcher)
	DeleteFence = call[Ref, Empty](Tracker, "delete-fence", Dispatcher)
)

// The matcher's calls on vehicles and offers. A driver may leave out the id of their own vehicle.
var (
	PutVehicle    = call[VehicleRequest, Vehicle](Matcher, "put-vehicle", Driver, Dispatcher)
	PatchVehicle  = call[VehiclePatch, Vehicle](Matcher, "patch-vehicle", Driver, Dispatcher)
	DeleteVehicle = call[Ref, Empty](Matcher, "delete-vehicle", Dispatcher)
	BreakDown     = call[Ref, Vehicle](Matcher, "breakdown", Driver, Dispatcher)
	GetVehicle    = call[Ref, Vehicle](Matcher, "get-vehicle", Driver, Dispatcher)
	ListVehicles  = call[Page, VehicleList](Matcher, "list-vehicles", Dispatcher)
	ListOffers    = call[Ref, OfferList](Matcher, "list-offers", Driver, Dispatcher)
	AcceptOffer   = call[Ref, Offer](Matcher, "accept", Driver, Dispatcher)
	DeclineOffer  = call[Ref, Offer](Matcher, "decline", Driver, Dispatcher)
)

// The matcher's calls on rides.
var (
	BookRide   = call[Booking, Ride](Matcher, "book", Rider, Dispatcher)
	GetRide    = call[Ref, Ride](Matcher, "get-ride", Rider, Driver, Dispatcher)
	ListRides  = call[RideQuery, RideList](Matcher, "list-rides", Rider, Driver, Dispatcher)
	Arrive     = call[Step, Ride](Matcher, "arrive", Driver, Dispatcher)
	PickUp     = call[Step, Ride](Matcher, "pickup", Driver, Dispatcher)
	DropOff    = call[Step, Ride](Matcher, "dropoff", Driver, Dispatcher)
	CancelRide = call[Cancellation, Ride](Matcher, "cancel", Rider, Driver, Dispatcher)
	AssignRide = call[Assignment, Ride](Matcher, "assign", Dispatcher)
	AbortRide  = call[Abort, Ride](Matcher, "abort", Dispatcher)
)

// The matcher's calls on tasks.
var (
	PostTask     = call[Posting, Task](Matcher, "post-task", Dispatcher)
	GetTask      = call[Ref, Task](Matcher, "get-task", Driver, Dispatcher)
	ListTasks    = call[TaskQuery, TaskList](Matcher, "list-tasks", Dispatcher)
	CompleteTask = call[TaskStep, Task](Matcher, "complete-task", Driver, Dispatcher)
	CancelTask   = call[TaskStep, Task](Matcher, "cancel-task", Driver, Dispatcher)
)

// FindDetour is the matcher's query for a route through an area.
var FindDetour = call[DetourQuery, Detour](Matcher, "detour", Rider, Driver, Dispatcher)

// RecallPositions has the tracker publish all positions again, for a matcher that has just started.
var RecallPositions = call[Empty, Empty](Tracker, "recall")

// LogCrossings is the tracker's call to the matcher.
var LogCrossings = call[Crossings, Empty](Matcher, "log-crossings")

// Tick tells a matcher that runs on a simulator's clock to do what has fallen due.
// A matcher on the wall clock does not take it.
var Tick = call[Empty, Empty](Matcher, "tick")

// Ref names one thing.
type Ref struct {
	// ID is the thing's. It is needed, except that a driver may leave out that of their own vehicle.
	ID string `json:"id,omitempty"`
}

// Empty is a message that says nothing.
type Empty struct{}

// Page asks for a part of a list.
type Page struct {
	// Cursor is the Next of the page before. Empty means the first page.
	Cursor string `json:"cursor,omitempty" query:"cursor" doc:"The field next of the page before. Unless given, the first page."`
	// Limit is the most items on the page, from 1 to 1,000. Zero means 100.
	Limit int `json:"limit,omitempty" query:"limit" doc:"100 unless given; at most 1,000."`
}
