package plan

import (
	"slices"
	"strconv"

	"github.com/railtime/railtime/internal/files/planfiles"
	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/text/suggest"
)

const (
	maxLocoAddress = 9999
	// The speed bytes 0 and 1 both stop a loco.
	minSpeedByte = 2
	maxSpeedByte = 127
	maxLocoMS    = 100
)

func (v *validator) checkLocos() {
	vehicles := claims[string]{}
	addresses := claims[int]{}
	starts := claims[string]{}
	radios := claims[uint64]{}
	for i, loco := range v.Locos {
		v.at = entry{planfiles.Locos, i}
		v.text("vehicle", loco.Vehicle)
		within(v, "address", loco.Address, 1, maxLocoAddress)
		within(v, "length_m", loco.LengthM, minElementM, maxElementM)
		unsetOrWithin(v, "reader_m", loco.ReaderM, 0, loco.LengthM)
		if _, isTaken := vehicles.take(table.Key(loco.Vehicle), loco.Vehicle); isTaken || loco.Vehicle == "" {
			v.fail("vehicle", "the vehicle %q is empty, or already has a loco; give each row its own", loco.Vehicle)
		}
		if earlier, isTaken := addresses.take(loco.Address, loco.Vehicle); isTaken {
			v.fail("address", "vehicle %s has the address %d too; give each its own", earlier, loco.Address)
		}
		if earlier, isTaken := starts.take(loco.Start, loco.Vehicle); isTaken {
			v.fail("start", "vehicle %s starts on %s too; put one of them elsewhere", earlier, loco.Start)
		}
		if start, isKnown := v.element("start", loco.Start); isKnown {
			v.checkFaces("facing", start, loco.Facing)
		}
		v.checkRadio(loco, radios)
	}
}

func (v *validator) checkRadio(loco Loco, radios claims[uint64]) {
	if loco.Radio == "" {
		return
	}
	address, err := strconv.ParseUint(loco.Radio, 16, 64)
	if err != nil {
		v.fail("radio", "%q is not an XBee's address; write its 16 hexadecimal digits, such as 0013A20041AEB54E",
			loco.Radio)
	} else if earlier, isTaken := radios.take(address, loco.Vehicle); isTaken {
		v.fail("radio", "vehicle %s has this radio too; give each its own", earlier)
	}
}

func (v *validator) checkSpeeds() {
	vehicles := v.locoVehicles()
	earlierRows := map[string][]LocoSpeed{}
	for i, speed := range v.Speeds {
		v.at = entry{planfiles.Speeds, i}
		within(v, "byte", speed.Byte, minSpeedByte, maxSpeedByte)
		within(v, "speed_ms", speed.SpeedMS, 0, maxLocoMS)
		if !slices.Contains(vehicles, speed.Vehicle) {
			v.fail("vehicle", "the locos table has no vehicle %q; %s", speed.Vehicle,
				suggest.Remedy(speed.Vehicle, vehicles))
		} else if v.fitsSpeedTable(speed, earlierRows[speed.Vehicle]) {
			earlierRows[speed.Vehicle] = append(earlierRows[speed.Vehicle], speed)
		}
	}
}

// fitsSpeedTable reports whether a row's speed rises with its byte, among the loco's other rows.
func (v *validator) fitsSpeedTable(speed LocoSpeed, others []LocoSpeed) bool {
	for _, other := range others {
		if other.Byte == speed.Byte {
			v.fail("byte", "vehicle %s already has a row for byte %d; remove one", speed.Vehicle, speed.Byte)
			return false
		}
		if float64(other.Byte-speed.Byte)*(other.SpeedMS-speed.SpeedMS) < 0 {
			v.fail("speed_ms", "a higher byte must not be slower, but byte %d has %v m/s; measure both again",
				other.Byte, other.SpeedMS)
			return false
		}
	}
	return true
}
