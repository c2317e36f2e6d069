//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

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
		shortLines: shortLinesAVX2,
		farm:       farmAVX2,
		sip:        sipAVX2,
		ints:       intsAVX2,
		sift:       siftAVX2,
		raise:      raiseAVX2,
	}
	if !x.HasAVX512F || !x.HasAVX512BW || !x.HasAVX512CD || !x.HasAVX512DQ || !x.HasAVX512VL {
		return []*vectorSet{avx2}
	}

	avx512 := new(*avx2)
	avx512.name = "avx512"
	avx512.marks2[0] = marks2SparseAVX512
	avx512.marks4[0] = marks4SparseAVX512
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
	// These permute and compress single bytes, which came with Ice Lake and Zen 4.
	if x.HasAVX512VBMI && x.HasAVX512VBMI2 {
		avx512.marks2[1] = marks2DenseAVX512
		avx512.marks4[1] = marks4DenseAVX512
		avx512.splitRows = splitRowsAVX512
		avx512.shortLines = shortLinesAVX512
	}
	return []*vectorSet{avx512, avx2}
}
