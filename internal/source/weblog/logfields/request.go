package logfields

import "bytes"

// SplitRequest returns the method and the path of a request line. A request such as
// "-" has neither.
func SplitRequest(request []byte) (method, path []byte) {
	// Most requests start and end alike, which spares two searches.
	const protocol = len(" HTTP/1.1")
	if end := len(request) - protocol; end > len("GET") && string(request[:4]) == "GET " &&
		string(request[end:end+len(" HTTP/1.")]) == " HTTP/1." && request[len(request)-1] != ' ' {
		return request[:3], request[4:end]
	}
	method, path, ok := bytes.Cut(request, []byte(" "))
	if !ok {
		return nil, nil
	}
	if at := bytes.LastIndexByte(path, ' '); at >= 0 && bytes.HasPrefix(path[at:], []byte(" HTTP/")) {
		path = path[:at]
	}
	return method, path
}

// Page returns a path without its query.
func Page(path []byte) []byte {
	if at := bytes.IndexByte(path, '?'); at >= 0 {
		return path[:at]
	}
	return path
}
