// Command generate writes the kernel package's assembly. It is a module of its
// own so that users of hlllcount never download avo.
package main

import (
	"fmt"
	"strings"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")
	for _, setSize := range []int{2, 4} {
		marks(setSize, "SparseAVX2", matchAVX2, storeByBit)
		denseMarksAVX2(setSize)
		marks(setSize, "SparseAVX512", matchAVX512, storeByBit)
		marks(setSize, "DenseAVX512", matchAVX512, storeByCompress)
	}
	classifyAVX2()
	splitRows("AVX2", classifyRowsAVX2, storeByEight)
	splitRows("AVX512", classifyRowsAVX512, storeByCompress)
	pickStops("AVX2", classifyRowsAVX2)
	pickStops("AVX512", classifyRowsAVX512)
	isASCIIAVX2()
	findPrefixAVX2()
	splitLogAVX2()
	joinCSVAVX2()
	matchJSONAVX2()
	inflateAVX2()
	cpuid()
	prefetchLine()
	prefetchByte()
	shortLinesAVX2()
	shortLinesAVX512()
	itemsAVX2("farmAVX2", itemsSignature, farmByClass)
	itemsAVX2("sipAVX2", keyedSignature, sipInPairs)
	itemsAVX512("farmAVX512", itemsSignature, farmAny)
	itemsAVX512("sipAVX512", keyedSignature, sipWide)
	itemsAVX512("redisAVX512", itemsSignature, redisHash)
	itemsAVX512("postgresAVX512", itemsSignature, postgresHash)
	itemsAVX512("dataSketchesAVX512", itemsSignature, dataSketchesHash)
	itemsAVX512("bigQueryAVX512", itemsSignature, bigQueryHash)
	itemsAVX512("trinoAVX512", itemsSignature, trinoHash)
	itemsAVX512("clickHouseAVX512", itemsSignature, clickHouseHash)
	foreignIntsAVX512("bigQueryIntsAVX512", fingerprintInt)
	foreignIntsAVX512("trinoIntsAVX512", trinoInt)
	foreignIntsAVX512("clickHouseIntsAVX512", murmur3Finalizer)
	filterAVX512()
	intsAVX2()
	intsAVX512()
	sift("siftAVX2")
	sift("siftAVX512")
	raiseAVX2()
	Generate()
}

// avx512 says that the function being written is for that set, and not for AVX2.
var avx512 bool

// function starts a function whose pointers do not outlive the call. The end of its
// name tells its instruction set.
func function(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
	avx512 = strings.HasSuffix(name, "AVX512")
}

// functionWithFrame is function for one that keeps some bytes on the stack. It returns
// their address, which is aligned for any vector.
func functionWithFrame(name, signature string, size int) Register {
	function(name, signature)
	Attributes(0)
	base := GP64()
	LEAQ(AllocLocal(size+64).Offset(63), base)
	ANDQ(I8(-64), base)
	return base
}

func vectorBytes() int { return int(vector().Size()) }

// vector returns a fresh register of the set's full width.
func vector() VecVirtual {
	if avx512 {
		return ZMM()
	}
	return YMM()
}

// either picks between the two sets' names for one instruction.
func either(wide func(...Op), narrow func(Op, Op, Op)) func(...Op) {
	if avx512 {
		return wide
	}
	return func(operands ...Op) { narrow(operands[0], operands[1], operands[2]) }
}

func move(from, to Op) {
	if avx512 {
		VMOVDQU64(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

// rareCode is what outOfLine has put off.
var rareCode []func()

// outOfLine puts code that seldom runs after the next finish, so that a loop need not jump over it.
func outOfLine(code func()) { rareCode = append(rareCode, code) }

// finish returns from a function.
func finish() {
	VZEROUPPER()
	RET()
	for i := 0; i < len(rareCode); i++ { // it may put off more
		rareCode[i]()
	}
	rareCode = nil
}

var labels int

// newLabel returns a name that no other label has.
func newLabel(stem string) string {
	labels++
	return fmt.Sprint(stem, labels)
}

// loop runs body once, and then again for as long as at, raised by step, is below end.
func loop(at Register, step int, end Op, body func()) {
	top := newLabel("loop")
	Label(top)
	body()
	ADDQ(U32(step), at)
	CMPQ(at, end)
	JLT(LabelRef(top))
}

// unless leaves out body if a jump, which goes by the flags, is taken.
func unless(jump func(Op), body func()) {
	after := newLabel("after")
	jump(LabelRef(after))
	body()
	Label(after)
}

// copyOf returns a fresh register with some value.
func copyOf(value Op) GPVirtual {
	r := GP64()
	MOVQ(value, r)
	return r
}

// addressOf returns a fresh register with the address of a place.
func addressOf(place Mem) GPVirtual {
	r := GP64()
	LEAQ(place, r)
	return r
}

// param loads a 64-bit parameter.
func param(name string) Register { return Load(Param(name), GP64()) }

// slot returns the place of a parameter or a result, to spare a register.
func slot(c gotypes.Component) Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// counter returns a register set to zero.
func counter() GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

var tables = map[string]Mem{}

// table returns read-only words, which it emits on first use.
func table(name string, words ...uint64) Mem {
	if _, ok := tables[name]; !ok {
		tables[name] = GLOBL(name, RODATA|NOPTR)
		for i, word := range words {
			DATA(8*i, U64(word))
		}
	}
	return tables[name]
}

// quads returns 32 bytes of memory with value in every 64-bit lane.
func quads(value uint64) Mem {
	return table(fmt.Sprintf("quads%x", value), value, value, value, value)
}

// apply emits a two-source instruction into a fresh register of x's size, and
// returns that: apply(VPSUBD, x, y) is x - y.
func apply[F func(...Op) | func(Op, Op, Op)](instruction F, x VecVirtual, y Op) VecVirtual {
	result := YMM()
	if x.Size() == 64 {
		result = ZMM()
	}
	switch emit := any(instruction).(type) {
	case func(...Op):
		emit(y, x, result)
	case func(Op, Op, Op):
		emit(y, x, result)
	}
	return result
}

// prefetch asks for the input some way past a place. A mapped file comes straight
// from memory, and this lets the wait for it overlap with hashing.
func prefetch(near Mem) { PREFETCHT1(near.Offset(32 << 10)) }

func prefetchLine() {
	function("prefetchLine", "func(line *byte)")
	line := Mem{Base: param("line")}
	for i := range 4 {
		prefetch(line.Offset(64 * i))
	}
	RET()
}

func prefetchByte() {
	function("prefetchByte", "func(at *byte)")
	PREFETCHT0(Mem{Base: param("at")})
	RET()
}

func cpuid() {
	function("cpuid", "func(leaf uint32) (eax, ebx uint32)")
	Load(Param("leaf"), EAX)
	XORL(ECX, ECX)
	CPUID()
	Store(EAX, Return("eax"))
	Store(EBX, Return("ebx"))
	RET()
}

func isASCIIAVX2() {
	function("isASCIIAVX2", "func(text *byte, size int) bool")
	MOVB(Imm(0), slot(ReturnIndex(0)))
	at, topBits := param("text"), all(0x8080808080808080)[0]
	loop(at, 64, addressOf(Mem{Base: at, Index: param("size"), Scale: 1}), func() {
		VPTEST(apply(VPOR, loaded(Mem{Base: at})[0], Mem{Base: at, Disp: 32}), topBits)
		JNZ(LabelRef("done"))
	})
	MOVB(Imm(1), slot(ReturnIndex(0)))
	Label("done")
	finish()
}

func raiseAVX2() {
	function("raiseAVX2", "func(values, others *byte, size int)")
	values, others, size, at := param("values"), param("others"), param("size"), counter()
	Label("next")
	for offset := 0; offset < 64; offset += 32 {
		y, mine := YMM(), Mem{Base: values, Index: at, Scale: 1, Disp: offset}
		VMOVDQU(Mem{Base: others, Index: at, Scale: 1, Disp: offset}, y)
		VPMAXUB(mine, y, y)
		VMOVDQU(y, mine)
	}
	ADDQ(U8(64), at)
	CMPQ(at, size)
	JB(LabelRef("next"))
	VZEROUPPER()
	RET()
}

// group is how many short lines or integers a loop takes at a time.
const group = 64

const (
	shortLinesSignature = "func(out *uint64, buf *byte, marks *int32, count int, ceiling uint64, skipLen int) (done, kept, skipped int)"
	itemsSignature      = "func(out *uint64, keys *[]byte, buf *byte, marks *int32, count int, ceiling uint64, skipLen int) (kept, skipped int)"
	keyedSignature      = "func(out *uint64, keys *[]byte, buf *byte, marks *int32, count int, ceiling uint64, skipLen int, key *[2]uint64) (kept, skipped int)"
	intsSignature       = "func(out, items *uint64, groups int, ceiling uint64) (kept int)"
)

// intLoop runs body on each group of integers, and returns kept.
func intLoop(kept GPVirtual, body func(items Mem)) {
	items, groups := param("items"), param("groups")
	Label("group")
	body(Mem{Base: items})
	ADDQ(U32(group*8), items)
	DECQ(groups)
	JNZ(LabelRef("group"))
	Store(kept, Return("kept"))
	VZEROUPPER()
	RET()
}
