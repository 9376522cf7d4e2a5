package driving

import (
	"context"
	"errors"
	"slices"

	"github.com/railtime/railtime/internal/driving/command"
	"github.com/railtime/railtime/internal/text/words"
)

// A Halt is why the controller stopped every train before the end.
type Halt struct{ Say Phrase }

func (h *Halt) Error() string { return h.Say(words.Printer{}) }

// ErrHalted matches any [*Halt].
var ErrHalted = errors.New("every train was stopped")

// Is implements the matching of package errors.
func (h *Halt) Is(target error) bool { return target == ErrHalted }

var errNotStopped = &Halt{func(say words.Printer) string {
	return say.T("The z21 did not confirm the stop, so trains may still be moving. Press its STOP button.")
}}

func haltFor(err error) *Halt {
	return &Halt{func(say words.Printer) string {
		switch {
		case errors.Is(err, command.ErrSilent):
			return say.T("The z21 has fallen silent. Check its power and the network.")
		case errors.Is(err, command.ErrShortCircuit):
			return say.T("The z21 reports a short circuit. Look for a derailed wheel, or metal on the track.")
		case errors.Is(err, command.ErrStopped):
			return say.T("Someone stopped the trains, or switched the track off, at the z21.")
		}
		return say.F("The link to the railway has failed: %v.", err)
	}}
}

// watch returns a halt if the railway is not as the controller believes.
func (c *controller) watch() error {
	for _, element := range c.model.Sensed {
		sensor := c.model.Track.Elements[element].Sensor
		explains := func(v *vehicle) bool { return v.Explains(element) }
		if c.station.IsOccupied(sensor) && !slices.ContainsFunc(c.vehicles, explains) {
			return &Halt{func(say words.Printer) string {
				return say.F("Something is on %s, where no train should be. Check the track and the points before it.",
					c.model.Elements[element].Name)
			}}
		}
	}
	for _, v := range c.vehicles {
		if err := v.watch(); err != nil {
			return err
		}
	}
	return c.watchProgress()
}

func (v *vehicle) watch() error {
	if v.HasVanished() {
		place := v.place()
		return &Halt{func(say words.Printer) string {
			return say.F("No sensor finds vehicle %s, which was near %s. It may have derailed.", v.loco.Vehicle, place)
		}}
	}
	for _, stretch := range v.Path {
		if !v.c.liesAsSet(stretch.Element) {
			return &Halt{func(say words.Printer) string {
				return say.F("Someone threw the points %s, which are in the route of vehicle %s.",
					v.c.model.Elements[stretch.Element].Name, v.loco.Vehicle)
			}}
		}
	}
	return nil
}

// watchProgress gives up when a train has long been due to move, and nothing on the railway has.
func (c *controller) watchProgress() error {
	const patienceS = 120
	late := slices.IndexFunc(c.vehicles, func(v *vehicle) bool { return v.hasLeft })
	if late < 0 && !slices.ContainsFunc(c.vehicles, (*vehicle).isWaitedFor) {
		late = slices.IndexFunc(c.vehicles, (*vehicle).isReady)
	}
	if late < 0 || c.isAttended {
		c.progressS = c.nowS
	}
	if c.nowS-c.progressS < patienceS {
		return nil
	}
	vehicle := c.vehicles[late].loco.Vehicle
	place := c.vehicles[late].lastSeen()
	return &Halt{func(say words.Printer) string {
		return say.F("No train has moved for two minutes. Vehicle %s was last seen on %s.", vehicle, place)
	}}
}

// isWaitedFor reports whether the vehicle's leg is the next of all, and is not yet due.
func (v *vehicle) isWaitedFor() bool {
	return len(v.legs) > 0 && v.legs[0] == v.c.order[0] && !v.isReady()
}

func isInterruption(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}
