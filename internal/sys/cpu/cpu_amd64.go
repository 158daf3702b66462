//go:build !purego

package cpu

func cpuid(leaf, subleaf uint32) (eax, ebx, ecx, edx uint32)

// enabledRegisters returns the low half of XCR0, which says which registers the system saves for each thread.
func enabledRegisters() uint32

func detectAVX512() bool {
	const (
		popcnt, osxsave                         = 1 << 23, 1 << 27                          // in ECX of leaf 1
		bmi1, bmi2, avx512F, avx512BW, avx512VL = 1 << 3, 1 << 8, 1 << 16, 1 << 30, 1 << 31 // in EBX of leaf 7
		avx512VBMI2                             = 1 << 6                                    // in ECX of leaf 7
		xmmAndYMM, masksAndZMM                  = 0b110, 0b1110_0000                        // in XCR0
	)
	hasAll := func(flags, wanted uint32) bool { return flags&wanted == wanted }
	if _, _, ecx, _ := cpuid(1, 0); !hasAll(ecx, popcnt|osxsave) {
		return false
	}
	if !hasAll(enabledRegisters(), xmmAndYMM|masksAndZMM) {
		return false
	}
	_, ebx, ecx, _ := cpuid(7, 0) // a processor with those registers has this leaf
	return hasAll(ebx, bmi1|bmi2|avx512F|avx512BW|avx512VL) && hasAll(ecx, avx512VBMI2)
}
