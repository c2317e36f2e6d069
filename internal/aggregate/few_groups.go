package aggregate

// fewGroups is the part of a Buffer that gathers each group's items by themselves,
// while there are so few groups that each then has a batch. That spares every row
// the look-up in its partition.
type fewGroups struct {
	// slots is an open-addressed table of positions in groups, plus one.
	slots  [1 << slotBits]uint16
	groups []gathered
}

const mostGathered = 512

type gathered struct {
	name     [2]uint64
	nameSize int
	items    []uint64
	kept     int // words that Discard leaves
}

// add takes rows up to the first whose name is long, or is one too many. It returns
// how many it took.
func (f *fewGroups) add(names [][]byte, items []uint64, width int) (taken int) {
	// Two short loops overlap their waits for memory better than one long one.
	var room [256]uint16
	for taken < len(names) {
		numbers := room[:min(len(room), len(names)-taken)]
		found := f.findKnown(numbers, names[taken:])
		for found < len(numbers) && f.findOrAdd(&numbers[found], names[taken+found]) {
			found++
			found += f.findKnown(numbers[found:], names[taken+found:])
		}
		f.distribute(numbers[:found], items[taken*width:], width)
		if taken += found; found < len(numbers) {
			break
		}
	}
	return taken
}

const slotBits = 13

func slotOf(first, second uint64) uint64 {
	return (first + second*0x2545f4914f6cdd1d) * 0x9e3779b97f4a7c15 >> (64 - slotBits)
}

func (g *gathered) is(first, second uint64, size int) bool {
	return (g.name[0]^first)|(g.name[1]^second)|uint64(g.nameSize^size) == 0
}

// findKnown stores the position of each name's group, up to the first that is not in its
// own slot. It makes no calls, so its values stay in registers.
//
//go:noinline
func (f *fewGroups) findKnown(numbers []uint16, names [][]byte) int {
	groups := f.groups
	for i, name := range names[:len(numbers)] {
		if len(name) > 16 || cap(name) < 16 {
			return i
		}
		first, second := shortName(name)
		number := uint(f.slots[slotOf(first, second)]) - 1
		if number >= uint(len(groups)) || !groups[number].is(first, second, len(name)) {
			return i
		}
		numbers[i] = uint16(number)
	}
	return len(numbers)
}

// findOrAdd stores the position of any name's group, and reports whether it has one.
func (f *fewGroups) findOrAdd(number *uint16, name []byte) bool {
	if len(name) > 16 || cap(name) < 16 {
		return false
	}
	first, second := shortName(name)
	for slot := slotOf(first, second); ; slot = (slot + 1) % uint64(len(f.slots)) {
		if f.slots[slot] == 0 {
			if len(f.groups) == mostGathered {
				return false
			}
			f.groups = append(f.groups, gathered{name: [2]uint64{first, second}, nameSize: len(name)})
			f.slots[slot] = uint16(len(f.groups))
		}
		if *number = f.slots[slot] - 1; f.groups[*number].is(first, second, len(name)) {
			return true
		}
	}
}

// distribute gives each item to the group of its number.
func (f *fewGroups) distribute(numbers []uint16, items []uint64, width int) {
	groups := f.groups
	if width == 1 {
		for i, item := range items[:len(numbers)] {
			g := &groups[numbers[i]]
			g.items = append(g.items, item)
		}
		return
	}
	for i, number := range numbers {
		g, item := &groups[number], items[2*i:2*i+2]
		g.items = append(g.items, item[0], item[1])
	}
}

// flush passes on the items of the groups whose partitions are free, or with wait, of all.
func (f *fewGroups) flush(t *Table, first int, wait bool) {
	for i := range f.groups {
		g := &f.groups[(first+i)%len(f.groups)]
		hash := hashShortName(g.name[0], g.name[1], g.nameSize, t.seed)
		p := &t.partitions[hash>>(64-partitionBits)]
		if len(g.items) == 0 || !lock(&p.Mutex, wait) {
			continue
		}
		p.add(p.find(uint32(hash), g.name[:], g.nameSize), g.items)
		p.countGroups()
		p.Unlock()
		// A group that was busy once must not keep the memory for it.
		if cap(g.items) > 4<<10 && len(g.items) < cap(g.items)/4 {
			g.items = nil
		}
		g.items, g.kept = g.items[:0], 0
	}
}
