package kernel

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// The generator hands out registers that only AVX-512 has once the first sixteen are taken,
// and says nothing. No other test would notice on a CPU that has them.
func TestAVX2KernelsNeedNoAVX512(t *testing.T) {
	text, err := os.ReadFile("kernel_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	onlyAVX512, checked := regexp.MustCompile(`Requires: .*AVX512|\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`), 0
	for function := range strings.SplitSeq(string(text), "\n// func ") {
		if name, _, _ := strings.Cut(function, "("); strings.HasSuffix(name, "AVX2") {
			checked++
			if found := onlyAVX512.FindString(function); found != "" {
				t.Errorf("%s has %q", name, found)
			}
		}
	}
	if checked == 0 {
		t.Error("no kernel was found")
	}
}
