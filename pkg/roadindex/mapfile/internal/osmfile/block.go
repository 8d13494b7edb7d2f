package osmfile

import (
	"github.com/paulmach/osm"
	"google.golang.org/protobuf/encoding/protowire"
)

// maxListLength bounds the tags, nodes or members of one element. OpenStreetMap
// itself allows 2,000 nodes in a way and 32,000 members in a relation.
const maxListLength = 1 << 18

// The numbers of the fields that nodes, ways and relations share.
const (
	idField     = 1
	keysField   = 2
	valuesField = 3
)

// block decodes a PrimitiveBlock.
type block struct {
	Visitor
	wire

	strings []string
	// A coordinate is offset + granularity * value, in nanodegrees.
	granularity, lonOffset, latOffset int64

	node     osm.Node
	way      osm.Way
	relation osm.Relation
}

func (b *block) scan(data packed) error {
	const stringTable, group, granularity, latOffset, lonOffset = 1, 2, 17, 19, 20
	b.strings, b.granularity, b.lonOffset, b.latOffset = b.strings[:0], 100, 0, 0
	for number, f := range b.fields(data) {
		switch number {
		case stringTable:
			for _, s := range b.fields(f.bytes) {
				b.strings = append(b.strings, string(s.bytes))
			}
		case granularity:
			b.granularity = int64(f.number)
		case latOffset:
			b.latOffset = int64(f.number)
		case lonOffset:
			b.lonOffset = int64(f.number)
		}
	}
	for number, f := range b.fields(data) {
		if number == group {
			b.scanGroup(f.bytes)
		}
	}
	if b.broken {
		return errDamaged
	}
	return nil
}

func (b *block) scanGroup(group packed) {
	const node, denseNodes, way, relation = 1, 2, 3, 4
	for number, f := range b.fields(group) {
		switch {
		case number == node && b.Node != nil:
			b.scanNode(f.bytes)
		case number == denseNodes && b.Node != nil:
			b.scanDenseNodes(f.bytes)
		case number == way && b.Way != nil:
			b.scanWay(f.bytes)
		case number == relation && b.Relation != nil:
			b.scanRelation(f.bytes)
		}
	}
}

func (b *block) scanNode(message packed) {
	const lat, lon = 8, 9
	f := b.index(message)
	b.node.Tags = b.tags(b.node.Tags[:0], f[keysField].bytes, f[valuesField].bytes)
	b.visitNode(protowire.DecodeZigZag(f[idField].number), protowire.DecodeZigZag(f[lon].number), protowire.DecodeZigZag(f[lat].number))
}

func (b *block) scanDenseNodes(message packed) {
	const latsField, lonsField, tagsField = 8, 9, 10
	f := b.index(message)
	ids, lons, lats, tags := f[idField].bytes, f[lonsField].bytes, f[latsField].bytes, f[tagsField].bytes
	var id, lon, lat int64
	for b.more(ids) {
		id, lon, lat = id+b.signed(&ids), lon+b.signed(&lons), lat+b.signed(&lats)
		b.node.Tags = b.node.Tags[:0]
		for b.more(tags) && b.fits(len(b.node.Tags)) {
			key := b.unsigned(&tags)
			if key == 0 {
				break
			}
			b.node.Tags = append(b.node.Tags, osm.Tag{Key: b.text(key), Value: b.text(b.unsigned(&tags))})
		}
		b.visitNode(id, lon, lat)
	}
}

func (b *block) visitNode(id, lon, lat int64) {
	b.node.ID = osm.NodeID(id)
	b.node.Lon = float64(b.lonOffset+b.granularity*lon) / 1e9
	b.node.Lat = float64(b.latOffset+b.granularity*lat) / 1e9
	b.Node(&b.node)
}

func (b *block) scanWay(message packed) {
	const nodesField = 8
	f, w := b.index(message), &b.way
	w.ID, w.Nodes = osm.WayID(f[idField].number), w.Nodes[:0]
	w.Tags = b.tags(w.Tags[:0], f[keysField].bytes, f[valuesField].bytes)
	for id, ids := int64(0), f[nodesField].bytes; b.more(ids) && b.fits(len(w.Nodes)); {
		id += b.signed(&ids)
		w.Nodes = append(w.Nodes, osm.WayNode{ID: osm.NodeID(id)})
	}
	b.Way(w)
}

var memberTypes = map[uint64]osm.Type{0: osm.TypeNode, 1: osm.TypeWay, 2: osm.TypeRelation}

func (b *block) scanRelation(message packed) {
	const rolesField, idsField, typesField = 8, 9, 10
	f, r := b.index(message), &b.relation
	r.ID, r.Members = osm.RelationID(f[idField].number), r.Members[:0]
	r.Tags = b.tags(r.Tags[:0], f[keysField].bytes, f[valuesField].bytes)
	roles, ids, types := f[rolesField].bytes, f[idsField].bytes, f[typesField].bytes
	for id := int64(0); b.more(ids) && b.fits(len(r.Members)); {
		id += b.signed(&ids)
		r.Members = append(r.Members, osm.Member{Ref: id, Role: b.text(b.unsigned(&roles)), Type: memberTypes[b.unsigned(&types)]})
	}
	b.Relation(r)
}

func (b *block) tags(tags osm.Tags, keys, values packed) osm.Tags {
	for b.more(keys) && b.fits(len(tags)) {
		tags = append(tags, osm.Tag{Key: b.text(b.unsigned(&keys)), Value: b.text(b.unsigned(&values))})
	}
	return tags
}

func (b *block) text(index uint64) string {
	if index >= uint64(len(b.strings)) {
		b.broken = true
		return ""
	}
	return b.strings[index]
}

func (b *block) fits(length int) bool {
	b.broken = b.broken || length >= maxListLength
	return !b.broken
}
