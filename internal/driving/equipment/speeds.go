package equipment

import (
	"cmp"
	"math"
	"slices"

	"github.com/railtime/railtime/plan"
)

// Speeds is one loco's table, from its lowest byte. It has no row at which the loco stands.
type Speeds []plan.LocoSpeed

func speedsOf(rows []plan.LocoSpeed, vehicle string) Speeds {
	own := slices.DeleteFunc(slices.Clone(rows), func(row plan.LocoSpeed) bool {
		return row.Vehicle != vehicle || row.SpeedMS <= 0
	})
	slices.SortFunc(own, func(a, b plan.LocoSpeed) int { return cmp.Compare(a.Byte, b.Byte) })
	return own
}

// SlowestMS is the speed of the first row.
func (s Speeds) SlowestMS() float64 { return s[0].SpeedMS }

// TopMS is the speed of the last row.
func (s Speeds) TopMS() float64 { return s[len(s)-1].SpeedMS }

// TopByte is the byte above which the loco derails.
func (s Speeds) TopByte() int { return s[len(s)-1].Byte }

// At reads the table by straight lines between its rows. Below the first row the loco stalls.
func (s Speeds) At(speedByte int) (speedMS float64) {
	if len(s) == 0 || speedByte < s[0].Byte {
		return 0
	}
	for i, high := range s[1:] {
		low := s[i]
		if speedByte < high.Byte {
			share := float64(speedByte-low.Byte) / float64(high.Byte-low.Byte)
			return low.SpeedMS + share*(high.SpeedMS-low.SpeedMS)
		}
	}
	return s.TopMS()
}

// ByteFor returns the byte within the table whose speed is nearest.
func (s Speeds) ByteFor(speedMS float64) int {
	if speedMS <= s.SlowestMS() {
		return s[0].Byte
	}
	for i, high := range s[1:] {
		low := s[i]
		if speedMS <= high.SpeedMS {
			share := (speedMS - low.SpeedMS) / (high.SpeedMS - low.SpeedMS)
			return low.Byte + int(math.Round(share*float64(high.Byte-low.Byte)))
		}
	}
	return s.TopByte()
}
