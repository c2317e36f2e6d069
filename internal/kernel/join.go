package kernel

import (
	"bytes"
	"math"
)

// joinMargin is how far the assembly may read past a value, and write past a row.
const joinMargin = 128 + 8

// JoinCSV appends lists of values to dst as rows of CSV, with one byte after each, whose position
// it stores in stops. The first list is values[first:ends[0]], and the others follow it.
// It returns how many it took.
//
// It stops at a list that has fewer than two values, that starts with an empty one, or that has a
// quote, and where dst would pass 2 GiB. It may read all the capacity of the values, and write to all of that of dst.
func JoinCSV(dst []byte, stops []int32, values [][]byte, first int32, ends []int32) (longer []byte, taken int) {
	stops = stops[:len(ends)]
	for useKernel := active != nil && active.joinCSV != nil; taken < len(ends); taken++ {
		if useKernel && first < ends[len(ends)-1] && cap(dst) > joinMargin {
			_ = values[ends[len(ends)-1]-1]
			room := dst[:min(cap(dst), math.MaxInt32)-joinMargin]
			n := active.joinCSV(&room[0], len(dst), len(room), &stops[taken], &values[0], int(first), &ends[taken], len(ends)-taken)
			// It also stops where a value or dst has too little capacity, which may be so for them all.
			if useKernel = n > 0; useKernel {
				taken += n
				dst, first = dst[:stops[taken-1]+1], ends[taken-1]
			}
			if taken == len(ends) {
				break
			}
		}
		row, ok := appendList(dst, values[first:ends[taken]])
		if !ok || len(row) > math.MaxInt32 {
			break
		}
		dst, stops[taken], first = row, int32(len(row)-1), ends[taken]
	}
	return dst, taken
}

func appendList(dst []byte, list [][]byte) (longer []byte, ok bool) {
	if len(list) < 2 || len(list[0]) == 0 {
		return nil, false
	}
	for _, value := range list {
		switch {
		case bytes.IndexByte(value, '"') >= 0:
			return nil, false
		case bytes.IndexByte(value, ',') >= 0:
			dst = append(append(append(dst, '"'), value...), '"', ',')
		default:
			dst = append(append(dst, value...), ',')
		}
	}
	return dst, true
}
