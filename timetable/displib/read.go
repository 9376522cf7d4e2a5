package displib

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/railtime/railtime/internal/files/table"
	"github.com/railtime/railtime/internal/railway"
)

// Read reads a problem as JSON, gzipped or not. Faults come as [plan.InputErrors].
func Read(r io.Reader) (*Problem, error) {
	data, err := table.ReadAll(r)
	if err == nil && bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		data, err = unzip(data)
	}
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	text, err := table.Decode(data)
	if err != nil {
		return nil, railway.InputError("%v", err)
	}
	decoder, p := json.NewDecoder(strings.NewReader(text)), &Problem{}
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(p); err == nil && strings.TrimSpace(text[decoder.InputOffset():]) != "" {
		err = errors.New("more follows the problem")
	}
	if err == nil && (p.Trains == nil || p.Objective == nil) {
		err = errors.New("it lacks trains or objective")
	}
	if err != nil {
		return nil, railway.InputError("this is no DISPLIB problem (%v); give JSON with the keys trains and objective, and whole numbers", err)
	}
	return p, p.validate()
}

func unzip(data []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(reader, table.MaxUnzippedBytes))
	}
	if err != nil {
		return nil, fmt.Errorf("the file cannot be unzipped (%w); fetch it again", err)
	}
	return data, nil
}

// The limits keep every cost within 63 bits.
const (
	latestTime = 1 << 28
	dearest    = 1 << 16
)

func outside(most int, values ...int) bool {
	return slices.Min(values) < 0 || slices.Max(values) > most
}

func (p *Problem) validate() error {
	if p == nil {
		return railway.InputError("there is no problem; read one, or build one")
	}
	for t, operations := range p.Trains {
		if len(operations) == 0 {
			return railway.InputError("train %d has no operation; give it one, or remove it", t)
		}
		for i, o := range operations {
			if fault := o.fault(i, len(operations)); fault != "" {
				return railway.InputError("train %d, operation %d: %s", t, i, fault)
			}
		}
	}
	for i, c := range p.Objective {
		switch {
		case c.Type != "op_delay":
			return railway.InputError("objective %d has the type %q; write op_delay", i, c.Type)
		case outside(len(p.Trains)-1, c.Train) || outside(len(p.Trains[c.Train])-1, c.Operation):
			return railway.InputError("objective %d names operation %d of train %d, which is not there; indices start at 0", i, c.Operation, c.Train)
		case outside(dearest, c.Coeff) || outside(latestTime, c.Increment, max(c.Threshold, -c.Threshold)):
			return railway.InputError("objective %d is out of range; give a coeff from 0 to %d, and the rest up to %d", i, dearest, latestTime)
		}
	}
	return nil
}

func (o Operation) fault(index, operations int) string {
	times := []int{o.StartLB, o.MinDuration}
	for _, r := range o.Resources {
		times = append(times, r.ReleaseTime)
	}
	switch {
	case outside(latestTime, times...):
		return fmt.Sprintf("a time is out of range; give one from 0 to %d", latestTime)
	case len(o.Successors) == 0 && index < operations-1:
		return "it has no successor, and is not the last; give it one"
	case slices.ContainsFunc(o.Successors, func(next int) bool { return next <= index || next >= operations }):
		return fmt.Sprintf("its successors are %v; give only later operations of the train", o.Successors)
	}
	return ""
}
