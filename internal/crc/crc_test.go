package crc

import (
	"testing"

	"github.com/arpsearch/arpsearch/internal/rng"
)

func TestCheckValues(t *testing.T) {
	for name, want := range map[string]uint32{"24a": 0xcde703, "CRC-24B": 0x23ef52, "16": 0x31c3, "8": 0xea, "cdma16": 0x4c06,
		"32": 0x765e7680 ^ 0xffffffff, // that of cksum, less its final inversion
	} {
		c, err := Named(name)
		if err != nil {
			t.Fatal(err)
		}
		block := make([]uint16, 72+c.Width)
		for i := range 72 {
			block[i] = uint16("123456789"[i/8]>>(7-i%8)&1) << 5
		}
		c.Attach(block)
		var got uint32
		for _, bit := range block[72:] {
			got = got<<1 | uint32(bit>>5&1)
		}
		if got != want {
			t.Errorf("%s: check value %x, want %x", name, got, want)
		}
	}
}

func TestLongBlocksEqualAShiftRegister(t *testing.T) {
	c, _ := Named("cdma16")
	random := rng.New(1)
	for _, n := range []int{17, 131, 132, 133, 1001, 1504} {
		block := make([]uint16, n)
		for i := range block {
			block[i] = uint16(random.Uint32())
		}
		c.Attach(block)
		for lane := range 16 {
			register := uint16(0xffff)
			for _, bit := range block {
				register = register<<1 ^ -(register>>15^bit>>lane&1)&0xc867
			}
			if register != 0 {
				t.Fatalf("n=%d lane %d: the register ends at %x", n, lane, register)
			}
		}
		block[n/2] ^= 0x0104
		if got := c.Failed(block); got != 0x0104 {
			t.Errorf("n=%d: failed lanes %04x, want 0104", n, got)
		}
	}
}
