package link

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"go.bug.st/serial"
)

const (
	z21Port       = "21105"
	datagramBytes = 1472
	// Past these limits the controller is not listening, and more would only fill the memory.
	mostDatagrams = 4096
	mostTagBytes  = 1 << 16
	mostMessages  = 256
)

// Addresses say where a real railway is. A serial port may be left empty.
type Addresses struct {
	Z21                 string // HOST or HOST:PORT
	TagPort, SignalPort string
	Baud                int
}

// Real is a railway behind a z21.
type Real struct {
	socket net.Conn
	ports  []serial.Port
	opened time.Time
	// messages wait for the signals' port, so that a slow port cannot hold up the trains. It is nil with no port.
	messages chan []byte
	written  chan struct{}

	mutex  sync.Mutex
	heard  Heard
	broken error
}

// Open opens the ports, and sends nothing.
func Open(ctx context.Context, at Addresses) (*Real, error) {
	address := at.Z21
	if _, _, err := net.SplitHostPort(address); err != nil {
		address = net.JoinHostPort(strings.Trim(address, "[]"), z21Port)
	}
	socket, err := new(net.Dialer).DialContext(ctx, "udp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot reach a z21 at %s: %w; give its address as HOST or HOST:PORT", at.Z21, err)
	}
	r := &Real{socket: socket, opened: time.Now()}
	go r.readDatagrams()
	if err := r.openPorts(at); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Real) openPorts(at Addresses) error {
	opened := map[string]serial.Port{} // one port may carry the tags in, and the signals out
	for _, name := range []string{at.TagPort, at.SignalPort} {
		if name == "" || opened[name] != nil {
			continue
		}
		port, err := serial.Open(name, &serial.Mode{BaudRate: at.Baud})
		if err != nil {
			return fmt.Errorf("cannot open the serial port %s: %w; %s", name, err, portsRemedy())
		}
		opened[name] = port
		r.ports = append(r.ports, port)
	}
	if at.TagPort != "" {
		go r.readTags(opened[at.TagPort], at.TagPort)
	}
	if at.SignalPort != "" {
		r.messages = make(chan []byte, mostMessages)
		r.written = make(chan struct{})
		go r.writeSignals(opened[at.SignalPort], at.SignalPort)
	}
	return nil
}

func portsRemedy() string {
	names, err := serial.GetPortsList()
	if err != nil || len(names) == 0 {
		return "plug it in, since this machine shows no serial port"
	}
	return "plug it in, close any program that uses it, or give one of " + strings.Join(names, ", ")
}

func (r *Real) readDatagrams() {
	buffer := make([]byte, datagramBytes)
	for {
		length, err := r.socket.Read(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			// The network says that nothing answers. The controller finds that out from the silence.
			time.Sleep(time.Millisecond)
			continue
		}
		r.mutex.Lock()
		if len(r.heard.Datagrams) < mostDatagrams {
			r.heard.Datagrams = append(r.heard.Datagrams, slices.Clone(buffer[:length]))
		}
		r.mutex.Unlock()
	}
}

func (r *Real) readTags(port serial.Port, name string) {
	buffer := make([]byte, datagramBytes)
	for {
		length, err := port.Read(buffer)
		if err != nil {
			r.fail(name, err)
			return
		}
		r.mutex.Lock()
		if len(r.heard.TagBytes) < mostTagBytes {
			r.heard.TagBytes = append(r.heard.TagBytes, buffer[:length]...)
		}
		r.mutex.Unlock()
	}
}

func (r *Real) writeSignals(port serial.Port, name string) {
	// A message has no terminator, so the pause after it is all that parts it from the next.
	const pause = 15 * time.Millisecond
	defer close(r.written)
	for message := range r.messages {
		if _, err := port.Write(message); err != nil {
			r.fail(name, err)
			return
		}
		time.Sleep(pause)
	}
}

func (r *Real) fail(port string, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.broken = fmt.Errorf("the serial port %s has failed: %w", port, err)
}

// Send implements [Railway]. A datagram that the network refuses counts as lost.
func (r *Real) Send(datagram []byte) error {
	if _, err := r.socket.Write(datagram); errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}

// Signal implements [Railway].
func (r *Real) Signal(message []byte) error {
	if r.messages == nil {
		return nil
	}
	select {
	case r.messages <- message:
		return nil
	default:
		return errors.New("the serial port of the signals takes no more messages")
	}
}

// Listen implements [Railway]. With an error, it still returns what was heard.
func (r *Real) Listen(waitS float64) (Heard, error) {
	time.Sleep(time.Duration(waitS * float64(time.Second)))
	r.mutex.Lock()
	defer r.mutex.Unlock()
	heard := r.heard
	r.heard = Heard{}
	heard.NowS = time.Since(r.opened).Seconds()
	return heard, r.broken
}

// Close lets the last messages reach the signals, and closes the ports.
func (r *Real) Close() error {
	const patience = 5 * time.Second
	if r.messages != nil {
		close(r.messages)
		select {
		case <-r.written:
		case <-time.After(patience):
		}
	}
	failures := []error{r.socket.Close()}
	for _, port := range r.ports {
		failures = append(failures, port.Close())
	}
	return errors.Join(failures...)
}
