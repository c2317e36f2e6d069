// Package logfields takes apart what all web logs have: addresses and request lines.
package logfields

import (
	"bytes"
	"net/netip"
)

// Classes of the bytes in an address.
const (
	digit = 1 << iota
	hexLetter
	dot
	colon
	nameByte
	otherByte
)

var classes = func() (table [256]uint8) {
	for i := range table {
		switch c := byte(i); {
		case c-'0' <= 9:
			table[c] = digit
		case c|0x20-'a' < 6:
			table[c] = hexLetter
		case c == '.':
			table[c] = dot
		case c == ':':
			table[c] = colon
		case c|0x20-'a' < 26 || c == '-' || c == '_':
			table[c] = nameByte
		default:
			table[c] = otherByte
		}
	}
	return table
}()

func classesOf(word []byte) (all uint8) {
	for _, c := range word {
		all |= classes[c]
	}
	return all
}

// IsBareAddress reports whether a word surely has nothing to take off.
func IsBareAddress(word []byte) bool {
	all := classesOf(word)
	if all&colon == 0 {
		return all != 0 && all&otherByte == 0 && afterContextPrefix(word) == nil
	}
	// An IPv6 address in use starts with 2 or 3, and a port is told by its five digits.
	return all&(dot|nameByte|otherByte) == 0 && len(word) > 5 && word[0]|1 == '3' && word[4] == ':' &&
		bytes.IndexByte(word[len(word)-5:], ':') >= 0 && (bytes.Count(word, []byte(":")) == 7 || bytes.Contains(word, []byte("::")))
}

// An AddressKind says what a word has turned out to be.
type AddressKind int

// The kinds of address.
const (
	UnknownAddress AddressKind = iota
	HostName
	IPAddress
)

// Address returns the client in a word, without a port, a list's other members, or
// the file name and line number that grep puts in front. A word that holds no
// address is returned as it is.
func Address(word []byte) ([]byte, AddressKind) {
	first, _, isList := bytes.Cut(word, []byte(","))
	if rest := afterContextPrefix(first); rest != nil {
		first = rest
	}
	for rest, more := first, true; more; _, rest, more = bytes.Cut(rest, []byte(":")) {
		if rest = bytes.Trim(rest, `"`); startsWithLineNumber(rest) {
			continue
		}
		if kind := kindOf(rest); kind != UnknownAddress {
			return rest, kind
		}
		host := rest
		if at := bytes.LastIndexByte(rest, ':'); at >= 0 && classesOf(rest[at+1:]) == digit {
			host = rest[:at]
		}
		if len(host) > 2 && host[0] == '[' && host[len(host)-1] == ']' {
			host = host[1 : len(host)-1]
		}
		if kind := kindOf(host); kind != UnknownAddress {
			return host, kind
		}
	}
	if isList && len(first) > 0 {
		return first, UnknownAddress
	}
	return word, UnknownAddress
}

// startsWithLineNumber tells 12:2001:db8::7, from grep -n, from an IPv6 address.
func startsWithLineNumber(word []byte) bool {
	number, rest, _ := bytes.Cut(word, []byte(":"))
	inUse := bytes.HasPrefix(rest, []byte("::")) || len(rest) > 4 && rest[4] == ':' && (rest[0] == '2' || rest[0] == 'f' && rest[1] != 'f')
	return classesOf(number) == digit && (len(number) != 4 || number[0]|1 != '3') && inUse
}

// afterContextPrefix returns the address in a word such as access.log-12-192.0.2.1,
// which grep writes for the lines around a match, or nil. No host name ends that way.
func afterContextPrefix(word []byte) []byte {
	at := bytes.LastIndexByte(word, '-')
	if at <= 0 || classesOf(word[at+1:])&nameByte != 0 {
		return nil
	}
	if _, kind := Address(word[at+1:]); kind != IPAddress {
		return nil
	}
	return word[at+1:]
}

// IsBareIP reports whether a word is an IP address and nothing more.
func IsBareIP(word []byte) bool { return kindOf(word) == IPAddress }

// IsPrivate reports whether a word is a private or a loopback address.
func IsPrivate(word []byte) bool {
	ip, err := netip.ParseAddr(string(word))
	return err == nil && (ip.IsPrivate() || ip.IsLoopback())
}

func kindOf(word []byte) AddressKind {
	switch all := classesOf(word); {
	case all == digit|dot && bytes.Count(word, []byte(".")) == 3:
		return IPAddress
	case all&colon != 0 && bytes.Count(word, []byte(":")) > 1:
		if _, err := netip.ParseAddr(string(word)); err == nil {
			return IPAddress
		}
	case all&(colon|otherByte) == 0 && all&(hexLetter|nameByte) != 0:
		return HostName
	}
	return UnknownAddress
}
