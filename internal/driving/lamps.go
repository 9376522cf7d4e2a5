package driving

import (
	"github.com/railtime/railtime/internal/hardware/link"
	"github.com/railtime/railtime/internal/railway/interlocking"
)

// lamps holds what the signals have been told.
type lamps struct {
	isGreen []bool
	// The signals send no reply, so each is told again in turn.
	refreshed  int
	refreshedS float64
}

// aspect is what a signal shows. It clears only once the points of its route have been thrown.
func (c *controller) aspect(signal int) interlocking.Aspect {
	guard := signal
	if home := c.model.Signals[signal].Home; home != none {
		guard = home
	}
	if route := c.box.Grants[guard].Route; route == none || c.isInPlace(route) {
		return c.box.Aspect(signal)
	}
	if guard != signal {
		return interlocking.Yellow
	}
	return interlocking.Red
}

// showsGreen makes do with two lamps. A warner's red stands for caution.
func (c *controller) showsGreen(signal int) bool {
	if c.model.Signals[signal].Kind == interlocking.Warner {
		return c.aspect(signal) == interlocking.Green
	}
	return c.aspect(signal).Proceed()
}

func (c *controller) showSignals() error {
	const refreshS = 0.2
	refresh := none
	if c.nowS-c.lamps.refreshedS >= refreshS && len(c.model.Signals) > 0 {
		c.lamps.refreshedS = c.nowS
		c.lamps.refreshed = (c.lamps.refreshed + 1) % len(c.model.Signals)
		refresh = c.lamps.refreshed
	}
	for signal, wasGreen := range c.lamps.isGreen {
		isGreen := c.showsGreen(signal)
		if isGreen == wasGreen && signal != refresh {
			continue
		}
		c.lamps.isGreen[signal] = isGreen
		if err := c.railway.Signal(link.SignalMessage(c.model.Signals[signal].Name, isGreen)); err != nil {
			return err
		}
	}
	return nil
}

func (c *controller) showAllRed() {
	c.lamps.isGreen = make([]bool, len(c.model.Signals))
	for _, signal := range c.model.Signals {
		_ = c.railway.Signal(link.SignalMessage(signal.Name, false)) // a broken port shows in the next tick, if any
	}
}
