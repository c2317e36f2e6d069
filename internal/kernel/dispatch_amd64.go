//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// hasSlowPDEP tells the cores of AMD and Hygon before Zen 3, where it takes up to 300 cycles.
func hasSlowPDEP() bool {
	const genuineIntel, zen3 = 'G' | 'e'<<8 | 'n'<<16 | 'u'<<24, 0x19
	if _, vendor := cpuid(0); vendor == genuineIntel {
		return false
	}
	version, _ := cpuid(1)
	return version>>8&0xf+version>>20&0xff < zen3
}

// supported lists the sets that this CPU can run, fastest first.
func supported() []*vectorSet {
	x := &cpu.X86
	if !x.HasAVX2 || !x.HasBMI1 || !x.HasBMI2 || !x.HasPOPCNT || !x.HasPCLMULQDQ {
		return nil
	}
	avx2 := &vectorSet{
		name:       "avx2",
		marks2:     [2]marksFunc{marks2SparseAVX2, marks2DenseAVX2},
		marks4:     [2]marksFunc{marks4SparseAVX2, marks4DenseAVX2},
		classify:   classifyAVX2,
		splitRows:  splitRowsAVX2,
		findPrefix: findPrefixAVX2,
		splitLog:   splitLogAVX2,
		joinCSV:    joinCSVAVX2,
		matchJSON:  matchJSONAVX2,
		inflate:    inflateAVX2,
		isASCII:    isASCIIAVX2,
		shortLines: shortLinesAVX2,
		farm:       farmAVX2,
		sip:        sipAVX2,
		ints:       intsAVX2,
		sift:       siftAVX2,
		raise:      raiseAVX2,
	}
	if !hasSlowPDEP() {
		avx2.pickStops = pickStopsAVX2
	}
	if !x.HasAVX512F || !x.HasAVX512BW || !x.HasAVX512CD || !x.HasAVX512DQ || !x.HasAVX512VL {
		return []*vectorSet{avx2}
	}

	avx512 := new(*avx2)
	avx512.name = "avx512"
	avx512.marks2[0] = marks2SparseAVX512
	avx512.marks4[0] = marks4SparseAVX512
	avx512.pickStops = pickStopsAVX512
	avx512.farm = farmAVX512
	avx512.sip = sipAVX512
	avx512.foreign = [foreignCount]itemsFunc{
		Redis: redisAVX512, Postgres: postgresAVX512, DataSketches: dataSketchesAVX512,
		BigQuery: bigQueryAVX512, Trino: trinoAVX512, ClickHouse: clickHouseAVX512,
	}
	avx512.ints = intsAVX512
	avx512.foreignInts = [foreignCount]intsFunc{BigQuery: bigQueryIntsAVX512, Trino: trinoIntsAVX512, ClickHouse: clickHouseIntsAVX512}
	avx512.filter = filterAVX512
	avx512.sift = siftAVX512
	if !x.HasAVX512VBMI || !x.HasAVX512VBMI2 {
		return []*vectorSet{sparingAVX512(avx512, avx2), avx512, avx2}
	}
	// These permute and compress single bytes, which came with Ice Lake and Zen 4.
	avx512.marks2[1] = marks2DenseAVX512
	avx512.marks4[1] = marks4DenseAVX512
	avx512.splitRows = splitRowsAVX512
	avx512.shortLines = shortLinesAVX512
	return []*vectorSet{avx512, avx2}
}

// sparingAVX512 is for Skylake and Cascade Lake, which slow down by a sixth while they run
// any AVX-512. It keeps that for the hashes that are most of their count's work.
func sparingAVX512(avx512, avx2 *vectorSet) *vectorSet {
	set := new(*avx2)
	set.name = avx512.name
	set.sip = avx512.sip
	set.foreign = avx512.foreign
	set.ints = avx512.ints
	set.foreignInts = avx512.foreignInts
	set.filter = avx512.filter
	set.longLines = avx512.farm
	return set
}
