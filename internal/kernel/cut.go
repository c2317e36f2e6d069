package kernel

import "unsafe"

// sliceHeader is how Go lays out a slice.
type sliceHeader struct {
	start      unsafe.Pointer
	size, room int
}

// Cut sets the first value to the text between the first two stops. It goes on by step
// in the values, and by stride in the stops, which must be in order. That lets it check the
// bounds once, which halves its time.
func Cut(values [][]byte, step int, text []byte, stops []int32, stride int) {
	if len(values) == 0 {
		return
	}
	_ = text[stops[0]+1 : stops[(len(values)-1)/step*stride+1]+1] // the last stop is a byte of the text, so no value starts past it
	base, firstValue, firstStop := unsafe.Pointer(unsafe.SliceData(text)), unsafe.Pointer(&values[0]), unsafe.Pointer(&stops[0])
	const valueSize = int(unsafe.Sizeof(sliceHeader{}))
	step, stride = valueSize*step, 4*stride
	for to, from, end, room := 0, 0, valueSize*len(values), cap(text); to < end; to, from = to+step, from+stride {
		value, pair := (*sliceHeader)(unsafe.Add(firstValue, to)), (*[2]int32)(unsafe.Add(firstStop, from))
		start := int(pair[0]) + 1
		value.size, value.room = int(pair[1])-start, room-start
		value.start = unsafe.Add(base, start)
	}
}
