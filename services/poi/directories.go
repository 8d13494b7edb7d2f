package poi

import (
	"context"

	"github.com/hailway/hailway/pkg/events"
)

func (s *Service) putDirectory(ctx context.Context, upload events.DirectoryUpload) (events.Directory, error) {
	d, err := s.catalog.Upload(ctx, upload)
	if err != nil {
		return events.Directory{}, err
	}
	return d.Describe(), nil
}

func (s *Service) getDirectory(ctx context.Context, name events.Ref) (events.Directory, error) {
	d, err := s.catalog.Get(ctx, name.ID)
	if err != nil {
		return events.Directory{}, err
	}
	return d.Describe(), nil
}

func (s *Service) listDirectories(ctx context.Context, _ events.Empty) (events.DirectoryList, error) {
	all, err := s.catalog.All(ctx)
	list := events.DirectoryList{Directories: make([]events.DirectorySummary, len(all))}
	for i, d := range all {
		list.Directories[i] = d.Summary()
	}
	return list, err
}

func (s *Service) deleteDirectory(ctx context.Context, name events.Ref) (events.Empty, error) {
	return events.Empty{}, s.catalog.Delete(ctx, name.ID)
}

func (s *Service) putPlace(ctx context.Context, in events.In[events.Entry]) (events.Entry, error) {
	return s.catalog.PutPlace(ctx, in.Directory, in.Request)
}

func (s *Service) getPlace(ctx context.Context, in events.In[events.Ref]) (events.Entry, error) {
	d, err := s.catalog.Get(ctx, in.Directory)
	if err != nil {
		return events.Entry{}, err
	}
	return d.Place(in.Request.ID)
}

func (s *Service) listPlaces(ctx context.Context, in events.In[events.Page]) (events.EntryList, error) {
	d, err := s.catalog.Get(ctx, in.Directory)
	if err != nil {
		return events.EntryList{}, err
	}
	return d.Page(in.Request)
}

func (s *Service) deletePlace(ctx context.Context, in events.In[events.Ref]) (events.Empty, error) {
	return events.Empty{}, s.catalog.DeletePlace(ctx, in.Directory, in.Request.ID)
}
