package catalog

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/services/poi/internal/places"
)

const pageSlots = 1024

// slots are the places of a directory, by the numbers that the indexes know them by. They
// never change: the next version shares all pages but one.
type slots struct {
	pages []*[pageSlots]*places.Place
	end   nearby.ID // past the last that was ever filled
}

func newSlots(all []*places.Place) slots {
	s := slots{end: nearby.ID(len(all))}
	for chunk := range slices.Chunk(all, pageSlots) {
		page := new([pageSlots]*places.Place)
		copy(page[:], chunk)
		s.pages = append(s.pages, page)
	}
	return s
}

// at returns nil for an empty slot.
func (s slots) at(slot nearby.ID) *places.Place {
	if slot >= s.end {
		return nil
	}
	return s.pages[slot/pageSlots][slot%pageSlots]
}

func (s slots) with(slot nearby.ID, p *places.Place) slots {
	next := slots{slices.Clone(s.pages), max(s.end, slot+1)}
	for len(next.pages) <= int(slot/pageSlots) {
		next.pages = append(next.pages, new([pageSlots]*places.Place))
	}
	page := *next.pages[slot/pageSlots]
	page[slot%pageSlots] = p
	next.pages[slot/pageSlots] = &page
	return next
}
