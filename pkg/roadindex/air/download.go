package air

// download is a section while its packets come in, in any order.
type download struct {
	data    []byte
	have    []bool // by part
	missing int
	passed  bool // it has been on the air once
}

// begin makes room for a section, of which each packet holds partBytes.
func (d *download) begin(bytes, partBytes int) {
	parts := (bytes + partBytes - 1) / partBytes
	*d = download{data: make([]byte, bytes), have: make([]bool, parts), missing: parts}
}

func (d *download) begun() bool { return d.data != nil }

func (d *download) whole() bool { return d.begun() && d.missing == 0 }

func (d *download) put(part int, payload []byte) {
	if part < len(d.have) && !d.have[part] {
		copy(d.data[part*len(payload):], payload)
		d.have[part] = true
		d.missing--
	}
}

// appendTopics appends what to listen to: the whole section, or later its gaps alone.
func (d *download) appendTopics(topics []Topic, kind Kind, region int) []Topic {
	if !d.passed {
		return append(topics, Topic{kind, region, Any})
	}
	for part, have := range d.have {
		if !have {
			topics = append(topics, Topic{kind, region, part})
		}
	}
	return topics
}
