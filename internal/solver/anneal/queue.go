package anneal

// A heap is a binary heap by least key. It is written out because container/heap would allocate for each entry.
type heap []queued

type queued struct {
	key   key
	event int32
}

func (h *heap) push(k key, event int32) {
	i := len(*h)
	list := append(*h, queued{})
	for ; i > 0 && list[(i-1)/2].key > k; i = (i - 1) / 2 {
		list[i] = list[(i-1)/2]
	}
	*h = list
	list[i] = queued{k, event}
}

func (h *heap) pop() int32 {
	list := *h
	first := list[0].event
	n := len(list) - 1
	last := list[n]
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && list[child+1].key < list[child].key {
			child++
		}
		if list[child].key >= last.key {
			break
		}
		list[i] = list[child]
	}
	*h = list[:n]
	list[i] = last
	return first
}

// enqueue goes by the key that an event has so far, in which order nearly all are timed just once.
func (s *schedule) enqueue(e int32) {
	if e != none && !s.events[e].queued {
		s.events[e].queued = true
		s.queue.push(s.events[e].key, e)
	}
}

func (s *schedule) dequeue() int32 {
	e := s.queue.pop()
	s.events[e].queued = false
	return e
}
