package kernel

import "unsafe"

// sliceHeader is how Go lays out a slice.
type sliceHeader struct {
	start      unsafe.Pointer
	size, room int
}

// Cut sets each value to the text between two neighbouring stops, and then goes on by stride.
// The stops must be in order. That lets it check the bounds once, which halves its time.
func Cut(values [][]byte, text []byte, stops []int32, stride int) {
	if len(values) == 0 {
		return
	}
	_ = text[stops[0]+1 : stops[(len(values)-1)*stride+1]+1]
	headers := unsafe.Slice((*sliceHeader)(unsafe.Pointer(&values[0])), len(values))
	base, firstStop, at := unsafe.Pointer(&text[0]), unsafe.Pointer(&stops[0]), 0
	for i := range headers {
		pair, value := (*[2]int32)(unsafe.Add(firstStop, at)), &headers[i]
		start := int(pair[0]) + 1
		value.size, value.room = int(pair[1])-start, len(text)-start
		value.start = unsafe.Add(base, start)
		at += 4 * stride
	}
}
