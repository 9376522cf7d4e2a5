// Package xbee reads the frames in which an XBee radio, in API mode, hands on what the locos' tag readers send.
package xbee

import (
	"bytes"
	"encoding/binary"
)

const (
	startByte = 0x7E
	headSize  = 3 // the start byte and the length
	// mostBodySize is above what any XBee sends. Without it a false start could hold up the stream for long.
	mostBodySize = 300

	// A body of either type has the sender's address after its first byte, and then more before its data.
	withNetworkAddress = 0x90
	withSignalStrength = 0x80
	senderSize         = 8
)

var dataStarts = map[byte]int{withNetworkAddress: 1 + senderSize + 3, withSignalStrength: 1 + senderSize + 2}

// A Packet is what one radio sent.
type Packet struct {
	Sender uint64
	Data   []byte
}

// Frame returns the bytes in which a packet reaches the serial port.
func (p Packet) Frame() []byte {
	const unknownNetworkAddress, acknowledged = 0xFFFE, 0xC1
	body := binary.BigEndian.AppendUint64([]byte{withNetworkAddress}, p.Sender)
	body = binary.BigEndian.AppendUint16(body, unknownNetworkAddress)
	body = append(body, acknowledged)
	body = append(body, p.Data...)
	frame := binary.BigEndian.AppendUint16([]byte{startByte}, uint16(len(body)))
	frame = append(frame, body...)
	return append(frame, checksum(body))
}

func checksum(body []byte) byte {
	sum := byte(0xFF)
	for _, b := range body {
		sum -= b
	}
	return sum
}

// A Parser finds the frames in a stream, however that is cut up. The zero value is ready.
type Parser struct {
	// DroppedBytes counts those that were in no sound frame.
	DroppedBytes int

	pending []byte
}

// Feed takes the next bytes of the stream, and returns the packets that they complete. It skips other kinds of frame.
func (p *Parser) Feed(more []byte) (packets []Packet) {
	p.pending = append(p.pending, more...)
	for {
		body, isWhole := p.nextBody()
		if !isWhole {
			return packets
		}
		if start, isPacket := dataStarts[body[0]]; isPacket && len(body) >= start {
			packets = append(packets, Packet{binary.BigEndian.Uint64(body[1:]), bytes.Clone(body[start:])})
		}
	}
}

// nextBody drops one byte at a time from a frame that is unsound, since a true start may lie within it.
func (p *Parser) nextBody() (body []byte, isWhole bool) {
	for ; len(p.pending) >= headSize; p.drop() {
		size := int(binary.BigEndian.Uint16(p.pending[1:]))
		if p.pending[0] != startByte || size == 0 || size > mostBodySize {
			continue
		}
		if len(p.pending) <= headSize+size {
			break
		}
		body = p.pending[headSize : headSize+size]
		if checksum(body) == p.pending[headSize+size] {
			p.pending = p.pending[headSize+size+1:]
			return body, true
		}
	}
	return nil, false
}

func (p *Parser) drop() {
	p.pending = p.pending[1:]
	p.DroppedBytes++
}
