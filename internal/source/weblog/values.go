package weblog

import (
	"bytes"
	"encoding/hex"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
	"github.com/hlllcount/hlllcount/internal/source/weblog/logfields"
)

// dash is what servers log for a value that a request did not have.
var dash = []byte("-")

func isDash(value []byte) bool { return string(value) == "-" }

func isNumber(word []byte) bool {
	for _, c := range word {
		if c-'0' > 9 {
			return false
		}
	}
	return len(word) > 0
}

// cutPort splits an address that always has a port, as even an IPv6 one without
// brackets then can be. The port is nil if there is none after all.
func cutPort(word []byte) (address, port []byte) {
	at := len(word) - 1
	for at >= 0 && word[at]-'0' <= 9 {
		at--
	}
	if at < 1 || at == len(word)-1 || word[at] != ':' {
		return word, nil
	}
	return withoutBrackets(word[:at]), word[at+1:]
}

func hasPort(word []byte) bool {
	_, port := cutPort(word)
	return port != nil
}

func withoutBrackets(address []byte) []byte {
	if len(address) > 2 && address[0] == '[' && address[len(address)-1] == ']' {
		return address[1 : len(address)-1]
	}
	return address
}

func withoutPort(word []byte, _ *row) []byte {
	address, _ := cutPort(word)
	return address
}

// clientOf cleans an address that may have a port, or be the first of a list.
func clientOf(word []byte, _ *row) []byte {
	if isBareAddress(word) {
		return word
	}
	address, _ := logfields.Address(word)
	return withoutBrackets(address)
}

// isBareAddress is quick for IPv4, by a look at the bytes that follow the word too.
func isBareAddress(word []byte) bool {
	return kernel.DigitsAndDots(word[:cap(word)]) >= len(word) || logfields.IsBareAddress(word)
}

// hostOf cleans a Host header.
func hostOf(header []byte, _ *row) []byte {
	switch {
	case len(header) == 0 || isDash(header):
		return nil
	case header[0] == '[' || bytes.Count(header, []byte(":")) == 1:
		header, _ = cutPort(header)
	}
	return withoutBrackets(header)
}

// forwardedOf returns the first address of an X-Forwarded-For, or nil.
func forwardedOf(header []byte, _ *row) []byte {
	if ip, kind := logfields.Address(header); kind == logfields.IPAddress {
		return ip
	}
	return nil
}

// splitURL returns the host and the path of a request's target. Only a whole URL has a host.
func splitURL(target []byte) (host, path []byte) {
	slash := bytes.IndexByte(target, '/')
	if slash < 2 || !bytes.HasPrefix(target[slash-1:], []byte("://")) {
		return nil, target
	}
	end := source.IndexEither(target, slash+2, '/', '?')
	if end == len(target) {
		return target[slash+2:], target[slash : slash+1]
	}
	return target[slash+2 : end], target[end:]
}

// splitRequest returns nothing for the dashes that stand for a request that made no sense.
func splitRequest(request []byte) (method, host, path []byte) {
	method, target := logfields.SplitRequest(request)
	if isDash(method) {
		return nil, nil, nil
	}
	host, path = splitURL(target)
	return method, host, path
}

func requestMethod(request []byte, _ *row) []byte {
	method, _, _ := splitRequest(request)
	return method
}

func requestHost(request []byte, r *row) []byte {
	_, host, _ := splitRequest(request)
	return hostOf(host, r)
}

func requestPath(request []byte, _ *row) []byte {
	_, _, path := splitRequest(request)
	return path
}

func requestPage(request []byte, r *row) []byte { return logfields.Page(requestPath(request, r)) }

// unescape decodes each escape of a mark and two hexadecimal digits, if wanted takes its byte.
func unescape(text []byte, mark byte, wanted func(byte) bool, scratch *source.Arena) []byte {
	at := bytes.IndexByte(text, mark)
	if at < 0 {
		return text
	}
	out := scratch.Bytes
	for ; at+3 <= len(text); at = source.IndexEither(text, 0, mark, mark) {
		var code [1]byte
		if _, err := hex.Decode(code[:], text[at+1:at+3]); err == nil && wanted(code[0]) {
			out, text = append(append(out, text[:at]...), code[0]), text[at+3:]
		} else {
			out, text = append(out, text[:at+1]...), text[at+1:]
		}
	}
	return scratch.Keep(append(out, text...))
}

func anyByte(byte) bool { return true }
