package logformat

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hlllcount/hlllcount/internal/kernel"
	"github.com/hlllcount/hlllcount/internal/source"
	"github.com/hlllcount/hlllcount/internal/source/weblog/logfields"
)

// A field is a part of one variable, or of the time.
type field struct {
	name     string
	part     part
	variable int
}

// A part says how a field is made. All but decoded give what --input log gives.
type part int

const (
	decoded part = iota
	asLogged
	addressIn
	forwardedIn
	methodAlone
	pathAlone
	pageOfPath
	methodOfRequest
	pathOfRequest
	pageOfRequest
	wholeTime
	monthOfTime
	dayOfTime
	hourOfTime
)

// usualFields lists the ways to make the fields that every log has, the best first.
var usualFields = []struct {
	name      string
	part      part
	variables []string
}{
	{"ip", addressIn, []string{"remote_host", "remote_addr", "peer_addr", "realip_remote_addr", "proxy_protocol_addr",
		"http_cf_connecting_ip", "http_true_client_ip", "http_x_real_ip", "http_x_forwarded_for", "proxy_add_x_forwarded_for"}},
	{"host", addressIn, []string{"host", "server_name", "http_host"}},
	{"user", asLogged, []string{"remote_user"}},
	{"method", methodOfRequest, []string{"request"}},
	{"method", methodAlone, []string{"request_method"}},
	{"path", pathOfRequest, []string{"request"}},
	{"path", pathAlone, []string{"request_uri"}},
	{"page", pageOfRequest, []string{"request"}},
	{"page", pageOfPath, []string{"request_uri"}},
	{"status", asLogged, []string{"status"}},
	{"bytes", asLogged, []string{"body_bytes_sent", "bytes_sent"}},
	{"referer", asLogged, []string{"http_referer"}},
	{"agent", asLogged, []string{"http_user_agent"}},
	{"forwarded", forwardedIn, []string{"http_x_forwarded_for"}},
}

var timeFields = []field{{name: "time", part: wholeTime}, {name: "month", part: monthOfTime}, {name: "day", part: dayOfTime}, {name: "hour", part: hourOfTime}}

// fields returns a field for each variable, in order, and then the usual ones that apply.
func (f *format) fields() (fields []field) {
	for i, v := range f.variables {
		fields = append(fields, field{v.name, decoded, i})
	}
	for _, usual := range usualFields {
		from, taken := f.index(usual.variables...), indexOfField(fields, usual.name)
		switch {
		case from < 0:
		case taken < 0:
			fields = append(fields, field{usual.name, usual.part, from})
		case taken == from: // $host and $status
			fields[taken].part = usual.part
		}
	}
	if f.time == nil {
		return fields
	}
	// --by day must mean the calendar's day, whatever a variable $day holds.
	for _, usual := range timeFields {
		if taken := indexOfField(fields, usual.name); taken >= 0 {
			fields[taken].name = "$" + usual.name
		}
	}
	return append(fields, timeFields...)
}

func indexOfField(fields []field, name string) int {
	return slices.IndexFunc(fields, func(f field) bool { return strings.EqualFold(f.name, name) })
}

// findField places a field that is given by its name, or as the format has it.
func (f *format) findField(fields []field, item string) (int, error) {
	if i := indexOfField(fields, item); i >= 0 {
		return i, nil
	}
	if i := slices.IndexFunc(f.variables, func(v variable) bool { return v.written == item }); i >= 0 {
		return i, nil
	}
	if indexOfField(timeFields, item) >= 0 {
		return 0, errors.New("the log format has no whole time, such as $time_local or %t: name the field that holds one with --time")
	}
	return 0, fmt.Errorf("the log format has no field %q: choose from %s", item, listNames(fields))
}

func listNames(fields []field) string {
	var names []string
	for _, f := range fields {
		names = append(names, f.name)
	}
	return strings.Join(names, ", ")
}

// value returns a field of the line that was last read, or nil if it lacks it.
func (p *parser) value(f *field, scratch *source.Arena) []byte {
	if f.part >= wholeTime {
		return scratch.Keep(append(scratch.Bytes, p.clock.part(f.part)...))
	}
	text := p.text(f.variable)
	if f.part == decoded {
		return p.escaping.decode(text, scratch)
	}
	if p.escaping == jsonEscapes || p.escaping == noEscapes {
		text = p.escaping.asCombined(text, scratch)
	}
	switch f.part {
	case addressIn:
		if kernel.DigitsAndDots(p.line[p.found[f.variable].start:]) < len(text) && !logfields.IsBareAddress(text) {
			text, _ = logfields.Address(text)
		}
	case forwardedIn:
		if ip, kind := logfields.Address(text); kind == logfields.IPAddress {
			return ip
		}
		return nil
	case methodAlone, pathAlone, pageOfPath:
		if bytes.Equal(text, dash) { // there was no request line
			return nil
		}
	case methodOfRequest:
		text, _ = logfields.SplitRequest(text)
	case pathOfRequest, pageOfRequest:
		_, text = logfields.SplitRequest(text)
	default:
	}
	if f.part == pageOfPath || f.part == pageOfRequest {
		return logfields.Page(text)
	}
	return text
}
