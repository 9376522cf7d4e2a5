package model

// Unpaired is the partner of an item that has none.
const Unpaired = -1

// Align pairs each of some items with one of at least as many others, at the least cost. Both lists keep their order.
// It returns the partner of each of the fewer, and takes O(fewer × (more − fewer + 1)) time.
func Align(fewer, more int, cost func(one, other int) int) (partners []int) {
	width := more - fewer + 1
	// least holds the cost of pairing the items up to one, with no more than so many others skipped.
	least := make([]int, (fewer+1)*width)
	at := func(paired, skipped int) *int { return &least[paired*width+skipped] }
	for one := range fewer {
		for skipped := range width {
			total := *at(one, skipped) + cost(one, one+skipped)
			if skipped > 0 {
				total = min(total, *at(one+1, skipped-1))
			}
			*at(one+1, skipped) = total
		}
	}
	partners = make([]int, fewer)
	skipped := width - 1
	for one := fewer - 1; one >= 0; one-- {
		for skipped > 0 && *at(one+1, skipped) == *at(one+1, skipped-1) {
			skipped--
		}
		partners[one] = one + skipped
	}
	return partners
}
