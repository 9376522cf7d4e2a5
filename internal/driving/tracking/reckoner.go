package tracking

import (
	"math"

	"github.com/railtime/railtime/internal/driving/equipment"
)

// The things that a reckoner estimates.
const (
	front = iota // the position of the train's leading end, in metres along its path
	speed        // what the table gives for its commands, followed with the lag, in m/s
	gain         // its true speed, over that
	lag          // the time constant in which it follows a command, in seconds
	unknowns
)

// What is assumed before the first report, and how fast the estimates drift. Each doubt is a standard deviation.
const (
	placedDoubtM   = 0.01
	firstGainDoubt = 0.04
	firstLagS      = 0.4
	firstLagDoubtS = 0.3
	// These grow with the square root of the metres run.
	lagDriftDoubtS = 0.01
	slipDoubtM     = 0.006
	gainDriftDoubt = 0.008
)

// A reckoner follows a train between reports. It is an extended Kalman filter, and learns from each report how the
// loco differs from its table, and how long it takes to answer. A report that is always late looks like more lag,
// and that moves the stop by just the right amount.
type reckoner struct {
	estimate   [unknowns]float64
	covariance [unknowns][unknowns]float64
	// shortMS is how far the speed still is from its command.
	shortMS float64
}

func newReckoner(frontM float64) reckoner {
	r := reckoner{estimate: [unknowns]float64{front: frontM, gain: 1, lag: firstLagS}}
	r.covariance[front][front] = placedDoubtM * placedDoubtM
	r.covariance[gain][gain] = firstGainDoubt * firstGainDoubt
	r.covariance[lag][lag] = firstLagDoubtS * firstLagDoubtS
	return r
}

// run moves the train on for some time, under a command for which the table gives a speed.
func (r *reckoner) run(seconds, commandedMS float64) {
	if commandedMS == 0 && r.estimate[speed] < equipment.RestMS {
		r.reset(speed, 0, 0)
		return
	}
	lagS := r.estimate[lag]
	shortMS := commandedMS - r.estimate[speed]
	kept := math.Exp(-seconds / lagS)
	gainedMS := shortMS * (1 - kept)
	tableM := commandedMS*seconds - lagS*gainedMS
	r.shortMS = shortMS
	speedByLag := -shortMS * kept * seconds / (lagS * lagS)

	r.estimate[front] += r.estimate[gain] * tableM
	r.estimate[speed] += gainedMS
	r.carryOver(front, [unknowns]float64{
		front: 1, gain: tableM,
		speed: r.estimate[gain] * lagS * (1 - kept),
		lag:   -r.estimate[gain] * (gainedMS + lagS*speedByLag),
	})
	r.carryOver(speed, [unknowns]float64{speed: kept, lag: speedByLag})
	r.covariance[front][front] += slipDoubtM * slipDoubtM * math.Abs(tableM)
	r.covariance[gain][gain] += gainDriftDoubt * gainDriftDoubt * math.Abs(tableM)
	r.covariance[lag][lag] += lagDriftDoubtS * lagDriftDoubtS * math.Abs(tableM)
}

// carryOver updates the doubts of one unknown, whose new value depends on the old values by some slopes.
func (r *reckoner) carryOver(unknown int, slopes [unknowns]float64) {
	with, variance := r.spreadOf(slopes)
	with[unknown] = variance
	for other := range unknowns {
		r.covariance[unknown][other] = with[other]
		r.covariance[other][unknown] = with[other]
	}
}

// spreadOf returns how a weighted sum of the unknowns varies with each of them, and its own variance.
func (r *reckoner) spreadOf(weights [unknowns]float64) (with [unknowns]float64, variance float64) {
	for i := range unknowns {
		for j := range unknowns {
			with[i] += r.covariance[i][j] * weights[j]
		}
		variance += weights[i] * with[i]
	}
	return with, variance
}

// correct takes a report of where the front is.
func (r *reckoner) correct(frontM, doubtM float64) {
	const (
		surprising = 3 // standard deviations
		leastGain  = 0.2
		mostGain   = 20
		leastLagS  = 0.02
		mostLagS   = 3
	)
	// While the speed is changing, the position is far from linear in the lag, and a report teaches less.
	doubtM += math.Abs(r.shortMS) * math.Sqrt(r.covariance[lag][lag])
	missM := frontM - r.estimate[front]
	if missM*missM > surprising*surprising*(r.covariance[front][front]+doubtM*doubtM) {
		// The train may have stuck for a moment. Believe the position, and let the next reports judge the gain.
		r.covariance[front][front] += missM * missM
		r.covariance[gain][gain] += firstGainDoubt * firstGainDoubt
	}
	with := r.covariance[front]
	variance := with[front] + doubtM*doubtM
	for i := range unknowns {
		r.estimate[i] += with[i] / variance * missM
		for j := range unknowns {
			r.covariance[i][j] -= with[i] * with[j] / variance
		}
	}
	r.estimate[speed] = max(r.estimate[speed], 0)
	r.estimate[gain] = min(max(r.estimate[gain], leastGain), mostGain)
	r.estimate[lag] = min(max(r.estimate[lag], leastLagS), mostLagS)
}

// reset replaces one estimate with a value that owes nothing to the others.
func (r *reckoner) reset(unknown int, value, doubt float64) {
	r.estimate[unknown] = value
	for other := range unknowns {
		r.covariance[unknown][other] = 0
		r.covariance[other][unknown] = 0
	}
	r.covariance[unknown][unknown] = doubt * doubt
}

// mirror starts to measure the other way, so that an error ahead becomes one behind.
func (r *reckoner) mirror(frontM float64) {
	r.estimate[front] = frontM
	for _, other := range [...]int{gain, lag} {
		r.covariance[front][other] *= -1
		r.covariance[other][front] *= -1
	}
}

func (r *reckoner) speedMS() float64 { return r.estimate[gain] * r.estimate[speed] }

func (r *reckoner) doubtM() float64 { return math.Sqrt(r.covariance[front][front]) }

// rest returns where the front would come to rest if the power were cut now, and the doubt of that.
func (r *reckoner) rest() (frontM, doubtM float64) {
	coastM := r.estimate[lag] * r.estimate[speed]
	_, variance := r.spreadOf([unknowns]float64{
		front: 1, gain: coastM, lag: r.speedMS(), speed: r.estimate[gain] * r.estimate[lag],
	})
	return r.estimate[front] + r.estimate[gain]*coastM, math.Sqrt(variance)
}
