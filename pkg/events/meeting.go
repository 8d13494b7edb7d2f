package events

// MaxPeople is the size of the largest meeting.
const MaxPeople = 64

var (
	// FindMeeting is the matcher's query for where people best meet.
	FindMeeting = call[MeetingQuery, Meetings](Matcher, "meeting", Rider, Driver, Dispatcher)
	// MeetAtPlaces is the matcher's call to the POI service, for a query that names a directory.
	MeetAtPlaces = call[MeetingQuery, Meetings](POI, "meeting", Rider, Driver, Dispatcher)
)

// MeetingQuery asks where some people best meet.
type MeetingQuery struct {
	// From is where each person is: 1 to [MaxPeople] places.
	From []Place `json:"from" doc:"Where each person is: 1 to 64 places."`
	// Directory has the places at which they may meet. Empty means any junction of the map.
	Directory string `json:"directory,omitempty" doc:"Unless given, any junction of the map."`
	// Objective is what is made least: max, the time of the last to arrive, or sum, the total. Empty means
	// max.
	Objective string `json:"objective,omitempty" enum:"max,sum" doc:"What is made least: the time of the last to arrive, which is the default, or the total."`
	// K is how many places are wanted, from 1 to [MaxK]. Nil means 10, or MaxK if WithinSeconds is set.
	K *int `json:"k,omitempty" doc:"At most 1,000. Unless given it is 10, or with within_seconds 1,000."`
	// WithinSeconds is the longest way for any one person, whatever the objective. Nil means no limit.
	WithinSeconds *float64 `json:"within_seconds,omitempty" doc:"For each person."`
	// Where keeps the places of the Directory whose attributes meet it. Nil keeps all.
	Where Where `json:"where,omitempty" doc:"For the places of the directory."`
	// Profile is how everybody travels. Empty means [Car].
	Profile Profile `json:"profile,omitempty" enum:"car,foot"`
}

// Check returns an error unless the query has a possible number of people, and a known objective.
func (q MeetingQuery) Check() error {
	if len(q.From) < 1 || len(q.From) > MaxPeople {
		return Invalid("from has %d places, and a meeting is of 1 to %d people", len(q.From), MaxPeople)
	}
	if q.Objective != "" && q.Objective != "max" && q.Objective != "sum" {
		return Invalid("objective %.80q is neither max nor sum", q.Objective)
	}
	return nil
}

// Meetings answers a MeetingQuery, the best first.
type Meetings struct {
	// Places are those that everybody can reach. There may be fewer than were wanted, or none.
	Places []Meeting `json:"places"`
	// Method is the search that answered, which may change from call to call. All give the same answer.
	Method string `json:"method" doc:"The search that answered. All give the same answer."`
}

// Meeting is a place to meet. A junction has its id in the map file as its ID.
type Meeting struct {
	Entry
	// Seconds is the greatest of Each or, for the objective sum, their total.
	Seconds float64 `json:"seconds" doc:"The greatest of each or, for the objective sum, their total."`
	// Each has the seconds of each person, in the order of the query's From.
	Each []float64 `json:"each" doc:"The seconds of each person, in the order of from."`
}
