// Package link carries bytes between a controller and a model railway.
package link

// A Railway is a model railway as its controller reaches it: a z21, a radio for the tags, and a line to the signals.
// It also keeps the time, so that an emulated railway can run faster than a real one.
type Railway interface {
	// Send passes a datagram to the z21. It may be lost.
	Send(datagram []byte) error
	// Signal passes a message to the signals.
	Signal(message []byte) error
	// Listen lets some time pass, and returns what has come since the last call.
	Listen(waitS float64) (Heard, error)
}

// Heard is what a railway has sent.
type Heard struct {
	// NowS counts from when the railway was opened.
	NowS      float64
	Datagrams [][]byte
	// TagBytes are the next bytes from the XBee. They may end in the middle of a frame.
	TagBytes []byte
}

// SignalMessage returns the bytes that make a signal show green or red.
func SignalMessage(signal string, isGreen bool) []byte {
	if isGreen {
		return []byte("1" + signal)
	}
	return []byte("0" + signal)
}
