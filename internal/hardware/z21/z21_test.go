package z21_test

import (
	"encoding/hex"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/railtime/railtime/internal/hardware/z21"
	"github.com/railtime/railtime/internal/testkit"
)

func bytesOf(tb testing.TB, text string) []byte {
	tb.Helper()
	decoded, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	require.NoError(tb, err)
	return decoded
}

// These follow Roco's specification.
var publishedCommands = map[string]z21.Command{
	"04001000":              z21.AskSerialNumber{},
	"04001800":              z21.AskLock{},
	"08005000 03000000":     z21.Subscribe{To: z21.DrivingAndPoints | z21.Sensors},
	"04003000":              z21.LogOff{},
	"07004000 2181A0":       z21.SetPower{On: true},
	"07004000 2180A1":       z21.SetPower{},
	"06004000 8080":         z21.StopAll{},
	"0A004000 E4130003A85C": z21.Drive{Loco: 3, Forward: true, Speed: 40},
	"0A004000 E413C4D2D031": z21.Drive{Loco: 1234, Forward: true, Speed: 80},
	"0A004000 E41300038175": z21.Drive{Loco: 3, Forward: true, Speed: z21.EmergencyStop},
	"0A004000 E4F80003405F": z21.SetLight{Loco: 3, On: true},
	"09004000 E3F0000310":   z21.AskLoco{Loco: 3},
	"09004000 53000489DE":   z21.SetCoil{Points: 5, Straight: true, On: true},
	"09004000 53000481D6":   z21.SetCoil{Points: 5, Straight: true},
	"08004000 43000447":     z21.AskPoints{Points: 5},
	"05008100 01":           z21.AskSensors{Group: 1},
}

var publishedReplies = map[string]z21.Reply{
	"08001000 A3CF0100":               z21.SerialNumber{Number: 0x1CFA3},
	"05001800 01":                     z21.Lock{Code: 1},
	"07004000 610160":                 z21.Power{On: true},
	"07004000 610061":                 z21.Power{},
	"07004000 810081":                 z21.Stopped{},
	"07004000 610869":                 z21.ShortCircuit{},
	"07004000 6182E3":                 z21.NotUnderstood{},
	"0F004000 EF00030480000000000068": z21.LocoState{Drive: z21.Drive{Loco: 3, Forward: true, Speed: z21.Stop}},
	"09004000 4300040245":             z21.PointsState{Points: 5, Known: true, Straight: true},
	"0F008000 01 0100C5 00000000000000": z21.SensorState{
		Group: 1, Occupied: [z21.SensorsInGroup]bool{0: true, 16: true, 18: true, 22: true, 23: true},
	},
}

func TestPublishedMessages(t *testing.T) {
	for text, command := range publishedCommands {
		assert.Equal(t, bytesOf(t, text), z21.EncodeCommand(command), text)
		read, _ := z21.DecodeCommands(bytesOf(t, text))
		assert.Equal(t, []z21.Command{command}, read, text)
	}
	for text, reply := range publishedReplies {
		assert.Equal(t, bytesOf(t, text), z21.EncodeReply(reply), text)
		read, _ := z21.DecodeReplies(bytesOf(t, text))
		assert.Equal(t, []z21.Reply{reply}, read, text)
	}
}

func TestWhatMakesNoSenseIsCountedAndDropped(t *testing.T) {
	const wrongChecksum, powerOn, cutShort = "07004000 610161", "07004000 610160", "07004000 61"
	replies, dropped := z21.DecodeReplies(bytesOf(t, wrongChecksum+powerOn+cutShort))
	assert.Equal(t, []z21.Reply{z21.Power{On: true}}, replies)
	assert.Equal(t, 2, dropped)
}

func TestTheExchangesWithAnIndependentServer(t *testing.T) {
	// That server gives this reply a wrong length.
	const faulty = "08 00 18 00 00"
	transcript, err := os.ReadFile(testkit.Data(t, "z21", "transcript.txt"))
	require.NoError(t, err)
	datagrams := 0
	for line := range strings.Lines(string(transcript)) {
		way, text, _ := strings.Cut(strings.TrimSpace(line), " ")
		var again []byte
		switch {
		case way == ">":
			commands, _ := z21.DecodeCommands(bytesOf(t, text))
			for _, command := range commands {
				again = append(again, z21.EncodeCommand(command)...)
			}
		case way == "<" && text != faulty:
			replies, _ := z21.DecodeReplies(bytesOf(t, text))
			require.Len(t, replies, 1, text)
			again = z21.EncodeReply(replies[0])
		default:
			continue
		}
		assert.Equal(t, bytesOf(t, text), again)
		datagrams++
	}
	assert.Greater(t, datagrams, 30)
}

func FuzzWhatIsReadSurvivesBeingWritten(f *testing.F) {
	for text := range publishedCommands {
		f.Add(bytesOf(f, text))
	}
	for text := range publishedReplies {
		f.Add(bytesOf(f, text))
	}
	f.Fuzz(func(t *testing.T, datagram []byte) {
		commands, _ := z21.DecodeCommands(datagram)
		for _, command := range commands {
			again, _ := z21.DecodeCommands(z21.EncodeCommand(command))
			require.Equal(t, []z21.Command{command}, again)
		}
		replies, _ := z21.DecodeReplies(datagram)
		for _, reply := range replies {
			again, _ := z21.DecodeReplies(z21.EncodeReply(reply))
			require.Equal(t, []z21.Reply{reply}, again)
		}
	})
}
