package stress

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Report sums up the trials. Lateness is measured at each train's terminus.
type Report struct {
	Runs   int `json:"runs"`
	Trains int `json:"trains"`
	// The share of trains that are no more than 3, and 5, minutes late.
	Within3Min Estimate `json:"within_3_min"`
	Within5Min Estimate `json:"within_5_min"`
	// Seconds late for the mean train: from its own delay, and from those of others.
	PrimaryS Estimate `json:"primary_s"`
	KnockOnS Estimate `json:"knock_on_s"`
	// The ten trains whose delays cost others most, and the ten sections at which most was passed on.
	WorstTrains   []Spreader `json:"worst_trains"`
	WorstSections []Spreader `json:"worst_sections"`
	Warnings      []string   `json:"warnings"`
}

// An Estimate is a mean over the trials, with its 95% confidence interval.
// A single trial says nothing of the spread, and Low and High are then the mean.
type Estimate struct {
	Mean float64 `json:"mean"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// A Spreader is a train or a section, and the knock-on delay that it accounts for in the mean trial.
type Spreader struct {
	Name     string  `json:"name"`
	KnockOnS float64 `json:"knock_on_s"`
}

func (e *experiment) report(runs []run, blames []blame) *Report {
	perTrain := func(most float64, value func(run) int64) Estimate {
		samples := make([]float64, len(runs))
		for i, r := range runs {
			samples[i] = float64(value(r)) / float64(e.own)
		}
		return estimate(samples, most)
	}
	var trains, sections []string
	for _, train := range e.trains {
		trains = append(trains, train.Name())
	}
	for _, section := range e.rail.Sections {
		sections = append(sections, section.Name)
	}
	return &Report{
		Runs: len(runs), Trains: e.own, Warnings: e.warnings,
		Within3Min:    perTrain(1, func(r run) int64 { return int64(r.within3) }),
		Within5Min:    perTrain(1, func(r run) int64 { return int64(r.within5) }),
		PrimaryS:      perTrain(math.Inf(1), func(r run) int64 { return r.ownS }),
		KnockOnS:      perTrain(math.Inf(1), func(r run) int64 { return r.knockOnS }),
		WorstTrains:   e.worst(trains, blames, func(b blame) []int64 { return b.trains }),
		WorstSections: e.worst(sections, blames, func(b blame) []int64 { return b.sections }),
	}
}

// estimate takes each trial as one sample, since the trains within a trial are not independent.
func estimate(samples []float64, most float64) Estimate {
	if len(samples) == 1 {
		return Estimate{samples[0], samples[0], samples[0]}
	}
	n := float64(len(samples))
	mean, deviation := stat.MeanStdDev(samples, nil)
	margin := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdErr(deviation, n)
	return Estimate{round(mean), round(max(mean-margin, 0)), round(min(mean+margin, most))}
}

// round drops the last bits, in which processors differ.
func round(value float64) float64 { return math.Round(value*1e6) / 1e6 }

func (e *experiment) worst(names []string, blames []blame, of func(blame) []int64) []Spreader {
	const listed = 10
	spreaders := []Spreader{}
	for i, name := range names {
		var total int64
		for _, b := range blames {
			total += of(b)[i]
		}
		if total > 0 {
			spreaders = append(spreaders, Spreader{name, float64(total) / float64(e.Runs)})
		}
	}
	slices.SortStableFunc(spreaders, func(a, b Spreader) int { return cmp.Compare(b.KnockOnS, a.KnockOnS) })
	return spreaders[:min(len(spreaders), listed)]
}
