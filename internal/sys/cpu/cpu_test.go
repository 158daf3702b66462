//go:build !purego

package cpu

import (
	"runtime"
	"testing"

	"golang.org/x/sys/cpu"
)

func TestHasAVX512AgreesWithPackageCPU(t *testing.T) {
	if runtime.GOOS == "darwin" {
		t.Skip("macOS enables the registers of AVX-512 only on their first use, so this package leaves them alone")
	}
	x := cpu.X86
	want := x.HasAVX512F && x.HasAVX512BW && x.HasAVX512VL && x.HasAVX512VBMI2 && x.HasBMI1 && x.HasBMI2 && x.HasPOPCNT
	if got := HasAVX512(); got != want {
		t.Errorf("HasAVX512() = %v, want %v", got, want)
	}
}
