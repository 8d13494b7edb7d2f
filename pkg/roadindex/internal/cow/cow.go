// Package cow is a sparse array that is copied on write. Versions share all the
// pages in which they do not differ, so a change is cheap and readers need no lock.
package cow

import (
	"iter"
	"slices"
)

const (
	pageSize = 32
	bookSize = 64 // pages
	bookSpan = pageSize * bookSize
)

type (
	page[T any] [pageSize]T
	book[T any] [bookSize]*page[T]
)

// Array never changes. The zero value holds the zero T everywhere.
type Array[T any] struct{ books []*book[T] }

// Get returns the element at i.
func (a Array[T]) Get(i uint32) (element T) {
	if p := a.page(i); p != nil {
		return p[i%pageSize]
	}
	return element
}

func (a Array[T]) book(i uint32) *book[T] {
	if int(i/bookSpan) < len(a.books) {
		return a.books[i/bookSpan]
	}
	return nil
}

func (a Array[T]) page(i uint32) *page[T] {
	if b := a.book(i); b != nil {
		return b[i/pageSize%bookSize]
	}
	return nil
}

// Unshared yields, in rising order, every index at which two arrays may differ.
func (a Array[T]) Unshared(other Array[T]) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for b := range uint32(max(len(a.books), len(other.books))) {
			if a.book(b*bookSpan) == other.book(b*bookSpan) {
				continue
			}
			for p := range uint32(bookSize) {
				first := b*bookSpan + p*pageSize
				if a.page(first) == other.page(first) {
					continue
				}
				for i := range uint32(pageSize) {
					if !yield(first + i) {
						return
					}
				}
			}
		}
	}
}

// Draft is the next version of an array. Once its Array is given out, Set must not be called.
type Draft[T any] struct {
	Array[T]
	Base Array[T]
}

// Edit begins a new version.
func (a Array[T]) Edit() *Draft[T] {
	return &Draft[T]{Array: Array[T]{slices.Clone(a.books)}, Base: a}
}

// Set changes the element at i.
func (d *Draft[T]) Set(i uint32, element T) {
	for int(i/bookSpan) >= len(d.books) {
		d.books = append(d.books, nil)
	}
	b := own(&d.books[i/bookSpan], d.Base.book(i))
	own(&b[i/pageSize%bookSize], d.Base.page(i))[i%pageSize] = element
}

// own points *at to a copy of its own, if it still points to what is shared.
func own[T any](at **T, shared *T) *T {
	if *at == shared {
		*at = new(T)
		if shared != nil {
			**at = *shared
		}
	}
	return *at
}
