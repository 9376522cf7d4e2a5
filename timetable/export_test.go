package timetable

import "github.com/railtime/railtime/internal/trains"

// SourceOf lets a test compare this package's conversion with its copy in package bridge.
func SourceOf(t *Timetable) *trains.Source { return t.source() }

// WarningPhrases lists all by which a warning's kind is known.
func WarningPhrases() (phrases []string) {
	for _, own := range warningPhrases {
		phrases = append(phrases, own.phrases...)
	}
	return phrases
}
