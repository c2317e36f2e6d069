//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// supported lists the sets that this CPU can run, fastest first.
func supported() (sets []*vectorSet) {
	x := &cpu.X86
	if !x.HasAVX2 || !x.HasBMI1 || !x.HasBMI2 || !x.HasPOPCNT || !x.HasPCLMULQDQ {
		return nil
	}
	sets = []*vectorSet{avx2Set()}
	if x.HasAVX512F && x.HasAVX512BW && x.HasAVX512CD && x.HasAVX512DQ && x.HasAVX512VL {
		sets = []*vectorSet{avx512Set(), sets[0]}
	}

	const genuineIntel, skylakeServer, zen3 = 'G' | 'e'<<8 | 'n'<<16 | 'u'<<24, 0x55, 0x19
	_, vendor := cpuid(0)
	version, _ := cpuid(1)
	family, model := version>>8&0xf+version>>20&0xff, version>>4&0xf|version>>12&0xf0
	switch {
	case vendor != genuineIntel && family < zen3:
		sets[0].pickStops = nil // its PDEP takes up to 300 cycles
	case vendor == genuineIntel && family == 6 && model == skylakeServer:
		sets = append([]*vectorSet{withFewVectorMultiplies(sets[0])}, sets...)
	}
	return sets
}

func avx2Set() *vectorSet {
	return &vectorSet{
		name:       "avx2",
		marks2:     [2]marksFunc{marks2SparseAVX2, marks2DenseAVX2},
		marks4:     [2]marksFunc{marks4SparseAVX2, marks4DenseAVX2},
		classify:   classifyAVX2,
		splitRows:  splitRowsAVX2,
		pickStops:  pickStopsAVX2,
		splitLog:   splitLogAVX2,
		joinCSV:    joinCSVAVX2,
		matchJSON:  matchJSONAVX2,
		inflate:    inflateAVX2,
		findPrefix: findPrefixAVX2,
		isASCII:    isASCIIAVX2,
		shortLines: shortLinesAVX2,
		farm:       farmAVX2,
		sip:        sipAVX2,
		ints:       intsAVX2,
		sift:       siftAVX2,
		raise:      raiseAVX2,
	}
}

func avx512Set() *vectorSet {
	set := avx2Set()
	set.name = "avx512"
	set.marks2[0] = marks2SparseAVX512
	set.marks4[0] = marks4SparseAVX512
	set.pickStops = pickStopsAVX512
	set.farm = farmAVX512
	set.sip = sipAVX512
	set.foreign = [foreignCount]itemsFunc{
		Redis: redisAVX512, Postgres: postgresAVX512, DataSketches: dataSketchesAVX512,
		BigQuery: bigQueryAVX512, Trino: trinoAVX512, ClickHouse: clickHouseAVX512,
	}
	set.ints = intsAVX512
	set.foreignInts = [foreignCount]intsFunc{BigQuery: bigQueryIntsAVX512, Trino: trinoIntsAVX512, ClickHouse: clickHouseIntsAVX512}
	set.filter = filterAVX512
	set.sift = siftAVX512
	// These permute and compress single bytes, which came with Ice Lake and Zen 4.
	if cpu.X86.HasAVX512VBMI && cpu.X86.HasAVX512VBMI2 {
		set.marks2[1] = marks2DenseAVX512
		set.marks4[1] = marks4DenseAVX512
		set.splitRows = splitRowsAVX512
		set.shortLines = shortLinesAVX512
	}
	return set
}

// withFewVectorMultiplies is for the Xeons of Skylake and Cascade Lake. A few vector multiplications, or any
// AVX-512, slow the whole core by up to a fifth for a while. So those are kept for where
// hashing is most of the work: whole lines and integers.
func withFewVectorMultiplies(best *vectorSet) *vectorSet {
	set := avx2Set()
	set.name = best.name
	set.scalarKeys = true
	set.longLines = best.farm
	set.foreign = best.foreign
	set.ints = best.ints
	set.foreignInts = best.foreignInts
	return set
}
