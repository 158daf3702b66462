// Package cpu reports whether the processor has the optional instructions that some kernels use.
//
// Package golang.org/x/sys/cpu does that too, but at the start of every run. Each of its queries traps to the
// host in a virtual machine, and together they would take a hundredth of the time of a small sort. This package
// asks only when a kernel first has enough work to gain from the answer.
package cpu

import "sync"

// HasAVX512 reports whether the processor and the system support AVX-512 with its extensions BW, VL and VBMI2,
// and also BMI1, BMI2 and POPCNT. Intel's processors for servers have these from Ice Lake on, and AMD's from Zen 4
// on. Older processors with AVX-512 lack VBMI2, and would lower their clock speed to run it.
//
// It is false on other architectures, and under the build tag purego.
func HasAVX512() bool { return hasAVX512() }

var hasAVX512 = sync.OnceValue(detectAVX512)
