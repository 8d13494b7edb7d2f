package gateway

import "github.com/hailway/hailway/pkg/events"

func (s *Service) addMeetings() {
	search(s, operation{id: "meetings", route: "POST /v1/meetings", summary: "Where some people best meet"},
		events.FindMeeting, bodyOf[events.MeetingQuery], func(q events.MeetingQuery) events.Profile { return q.Profile })
}
