package nextevent

// A queue is first in, first out. It is a ring whose length is a power of two, and grows when it is full.
type queue[T any] struct {
	ring      []T
	head, len int
}

func (q *queue[T]) at(i int) *T { return &q.ring[(q.head+i)&(len(q.ring)-1)] }
func (q *queue[T]) first() *T   { return q.at(0) }

func (q *queue[T]) push(item T) {
	if q.len == len(q.ring) {
		q.grow()
	}
	*q.at(q.len) = item
	q.len++
}

func (q *queue[T]) pop() T {
	item := *q.first()
	q.head, q.len = q.head+1, q.len-1
	return item
}

func (q *queue[T]) grow() {
	larger := make([]T, max(8, 2*q.len))
	for i := range q.len {
		larger[i] = *q.at(i)
	}
	q.ring, q.head = larger, 0
}
