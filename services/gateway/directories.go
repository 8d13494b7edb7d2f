package gateway

import (
	"context"
	"mime"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/danielgtaylor/huma/v2"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
)

const (
	// maxInlineFile is the largest file that travels in the call. A larger one is stored first.
	maxInlineFile = 256 << 10
	uploadTimeout = 5 * time.Minute
)

type directoryName struct {
	Name string `path:"name"`
}

type directoryUpload struct {
	Name    string `path:"name"`
	Index   string `query:"index" enum:"auto,road,signature" doc:"How it is searched. All give the same answers; auto is the default."`
	Columns string `query:"columns" doc:"Which columns hold id, lon, lat, wkt or node, as in id=objectid,lon=X1,lat=Y1. For GeoJSON, which property holds the id."`
	Decimal string `query:"decimal" doc:"point or comma, if the file does not show which."`
	Upload  upload
}

// directoryQuery is a request with a body, about the directory that the path names.
type directoryQuery[T any] struct {
	Name string `path:"name"`
	Body T
}

type placePage struct {
	Name string `path:"name"`
	events.Page
}

type placeName struct {
	Name string `path:"name"`
	ID   string `path:"id" doc:"Any text of up to 256 bytes, escaped as a part of a path: a slash is %2F."`
}

type placePut struct {
	Name string `path:"name"`
	ID   string `path:"id" doc:"Any text of up to 256 bytes, escaped as a part of a path: a slash is %2F."`
	Body events.Entry
}

func inDirectory[T any](name string, request T) events.In[T] {
	return events.In[T]{Directory: name, Request: request}
}

func wholeQuery[T any](in *directoryQuery[T]) events.In[T] { return inDirectory(in.Name, in.Body) }

// search is forward for a query that may be on foot.
func search[I, Q, A any](s *Service, o operation, call events.Call[Q, A], request func(*I) Q, profile func(Q) events.Profile) {
	o.roles = call.Roles
	handle(s, o, func(ctx context.Context, c events.Caller, in *I) (*body[A], error) {
		q := request(in)
		ctx, cancel := context.WithTimeout(ctx, locate.Patience(profile(q), callTimeout))
		defer cancel()
		answer, err := bus.Ask(ctx, s.client, call, c, q)
		return &body[A]{answer}, err
	})
}

func (s *Service) addDirectories() {
	const directory, place = " /v1/directories/{name}", " /v1/directories/{name}/places/{id}"
	geoJSON := &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeObject, Description: "A FeatureCollection of points."}}
	handle(s, operation{
		id: "put-directory", route: "PUT" + directory, summary: "Add or replace a directory of places", roles: events.PutDirectory.Roles,
		adjust: takes(map[string]*huma.MediaType{"text/csv": textFile, "application/geo+json": geoJSON}),
	}, s.putDirectory)
	toDirectory := func(in *directoryName) events.Ref { return events.Ref{ID: in.Name} }
	forward(s, operation{id: "get-directory", route: "GET" + directory, summary: "A directory's size and index, and the rows left out"},
		events.GetDirectory, toDirectory)
	remove(s, operation{id: "delete-directory", route: "DELETE" + directory, summary: "Remove a directory"}, events.DeleteDirectory, toDirectory)
	forward(s, operation{id: "list-directories", route: "GET /v1/directories", summary: "The directories of places"},
		events.ListDirectories, func(*struct{}) events.Empty { return events.Empty{} })

	handle(s, operation{id: "put-place", route: "PUT" + place, summary: "Add a place, move it or replace its attributes", roles: events.PutPlace.Roles}, s.putPlace)
	toPlace := func(in *placeName) events.In[events.Ref] { return inDirectory(in.Name, events.Ref{ID: in.ID}) }
	forward(s, operation{id: "get-place", route: "GET" + place, summary: "A place"}, events.GetPlace, toPlace)
	remove(s, operation{id: "delete-place", route: "DELETE" + place, summary: "Remove a place"}, events.DeletePlace, toPlace)
	forward(s, operation{id: "list-places", route: "GET" + directory + "/places", summary: "The places of a directory, with their positions"},
		events.ListPlaces, func(in *placePage) events.In[events.Page] { return inDirectory(in.Name, in.Page) })

	search(s, operation{id: "nearest-places", route: "POST" + directory + "/nearest", summary: "The places with the shortest way to them"},
		events.FindPlaces, wholeQuery[events.PlaceQuery], func(q events.In[events.PlaceQuery]) events.Profile { return q.Request.Profile })
	search(s, operation{id: "aggregate-places", route: "POST" + directory + "/aggregate", summary: "Count the places within a time, and sum up an attribute"},
		events.SumUpPlaces, wholeQuery[events.AggregateQuery], func(q events.In[events.AggregateQuery]) events.Profile { return q.Request.Profile })
	search(s, operation{id: "join-places", route: "POST" + directory + "/join", summary: "The pairs of places of two directories within a time"},
		events.JoinPlaces, wholeQuery[events.JoinQuery], func(q events.In[events.JoinQuery]) events.Profile { return q.Request.Profile })
}

func (s *Service) putDirectory(ctx context.Context, c events.Caller, in *directoryUpload) (*body[events.Directory], error) {
	if err := events.CheckID("a directory's name", in.Name); err != nil {
		return nil, err
	}
	data, err := in.Upload.read(maxUpload)
	if err == nil {
		data, err = fromCharset(data, in.Upload.request.Header.Get("Content-Type"))
	}
	if err != nil {
		return nil, err
	}
	// The file is all here, so the upload goes through even if its sender does not wait.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), uploadTimeout)
	defer cancel()
	request := events.DirectoryUpload{Name: in.Name, Index: in.Index, Columns: in.Columns, Decimal: in.Decimal, Data: data}
	if len(data) > maxInlineFile {
		shelf, err := bus.OpenShelf(ctx, s.config.Conn, s.config.Region, events.PlaceLog)
		if err != nil {
			return nil, events.Unavailable("%v", err)
		}
		file, err := shelf.Put(ctx, data)
		defer func() { _ = shelf.Remove(ctx, file.ID) }() // or else the POI service sweeps it up
		if err != nil {
			return nil, err
		}
		request.Data, request.File = nil, &file
	}
	directory, err := bus.Ask(ctx, s.client, events.PutDirectory, c, request)
	return &body[events.Directory]{directory}, err
}

// fromCharset decodes a file by the charset of its media type. Unicode and Latin-1 are left for
// the reader, which knows them by content: many clients give those names to whatever they send.
func fromCharset(data []byte, mediaType string) ([]byte, error) {
	_, parameters, _ := mime.ParseMediaType(mediaType) // the content says what the file is
	if parameters["charset"] == "" || utf8.Valid(data) {
		return data, nil
	}
	charset, err := htmlindex.Get(parameters["charset"])
	if err != nil {
		return nil, events.Invalid("the charset %.40q is not known; save the file as UTF-8", parameters["charset"])
	}
	if name, _ := htmlindex.Name(charset); strings.HasPrefix(name, "utf-") || name == "windows-1252" {
		return data, nil
	}
	return charset.NewDecoder().Bytes(data)
}

func (s *Service) putPlace(ctx context.Context, c events.Caller, in *placePut) (*body[events.Entry], error) {
	if !utf8.ValidString(in.ID) {
		return nil, events.Invalid("the id %.80q is not UTF-8", in.ID)
	}
	if in.Body.ID != "" && in.Body.ID != in.ID {
		return nil, events.Invalid("the id is %.80q in the path and %.80q in the body", in.ID, in.Body.ID)
	}
	in.Body.ID = in.ID
	entry, err := ask(ctx, s, events.PutPlace, c, inDirectory(in.Name, in.Body))
	return &body[events.Entry]{entry}, err
}
