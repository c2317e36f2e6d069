package kernel

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

// optionalKernel returns the kernel without which a call declines its work, if there is one.
func optionalKernel(call string) string {
	switch {
	case call == "sift":
		return "sift"
	case call == "json":
		return "matchJSON"
	case strings.HasPrefix(call, "integers of foreign"):
		return "foreignInts"
	case strings.Contains(call, "foreign"):
		return "foreign"
	}
	return ""
}

func TestAnyKernelMayBeMissing(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	texts := [][]byte{randomLines(rng, 6*group, 4, 9, 16), randomLines(rng, 3*group, 0, 7, 33, 200)}
	eachKernel(t, func(t *testing.T) {
		if active == nil {
			return
		}
		whole := active
		for about := range reflect.TypeFor[vectorSet]().Fields() {
			partial := *whole
			field := reflect.ValueOf(&partial).Elem().FieldByIndex(about.Index)
			reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem().SetZero()
			for name, call := range kernelCalls() {
				optional := optionalKernel(name)
				if optional == "foreign" && about.Name == "scalarKeys" {
					continue // it is no kernel, and makes those decline
				}
				for _, text := range texts {
					active = nil
					want := call(nil, text)
					if optional != "" && optional != about.Name {
						active = whole
						want = call(nil, text)
					}
					active = &partial
					if got := call(nil, text); !reflect.DeepEqual(got, want) {
						t.Errorf("without %s, %s gives another result", about.Name, name)
					}
				}
			}
		}
	})
}
