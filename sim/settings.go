package sim

import (
	"fmt"
	"math"
	"strings"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/portable"
)

const genieCaveat = "stopped by a genie that sees the sent bits"

// Settings is all that decides a design's error rates, beside the noise. A zero
// field asks for its default.
type Settings struct {
	// Modulation is bpsk (the default), qpsk, 8psk, 16qam or 64qam. The last
	// three have a channel interleaver, which "-direct" after the name leaves out.
	Modulation string `json:"modulation"`
	// Channel is awgn (the default), or rayleigh for fast fading that the
	// receiver knows.
	Channel string `json:"channel"`
	codec.Options
}

// For returns the settings with the defaults for d filled in and every name in
// its one spelling, so that equal settings compare equal.
func (s Settings) For(d design.Design) (Settings, error) {
	modulation, err := channel.ParseModulation(s.Modulation)
	if err != nil {
		return s, err
	}
	kind, err := channel.ParseKind(s.Channel)
	if err != nil {
		return s, err
	}
	options, _, err := codecOf(d, s.Options)
	return Settings{string(modulation), string(kind), options}, err
}

// Offset returns Es/N0 less Eb/N0 in dB, for settings that For returned. Eb is
// the energy of the N sent bits over all K input bits, a CRC among them.
func (s Settings) Offset(d design.Design) float64 {
	k, n := d.Size()
	return portable.DB(float64(k*channel.Modulation(s.Modulation).Bits()) / float64(n))
}

// channel returns the channel for blocks of n bits.
func (s Settings) channel(n int) *channel.Channel {
	return channel.New(channel.Modulation(s.Modulation), channel.Kind(s.Channel), n)
}

// String describes settings that For returned, for a title or a legend.
func (s Settings) String() string {
	channels := map[string]string{"awgn": " on AWGN", "rayleigh": " on Rayleigh fading"}
	parts := []string{strings.ToUpper(s.Modulation) + channels[s.Channel]}
	add := func(wanted bool, text string) {
		if wanted {
			parts = append(parts, text)
		}
	}
	add(s.Algorithm != "", string(s.Algorithm)+" decoder")
	add(s.LLRBits != 0, fmt.Sprintf("%d/%d bits in steps of %g", s.LLRBits, s.ExtrinsicBits, s.LLRStep))
	add(s.Iterations != 0, fmt.Sprint(s.Iterations, " iterations"))
	add(s.Parallelism != 0, fmt.Sprint(s.Parallelism, " sub-blocks"))
	add(s.Window != 0, fmt.Sprint("windows of ", s.Window))
	add(s.Training != 0, fmt.Sprint(s.Training, " steps of training"))
	add(s.EqualStart, "equal start")
	add(s.Scale != 0, fmt.Sprint("scale ", s.Scale))
	add(s.Scales != "", "scales "+s.Scales)
	add(s.CRC != "", "CRC "+s.CRC+" (counted in K and Eb)")
	add(s.Uniform, "uniform interleaving")
	add(s.OSD != 0, fmt.Sprint("OSD of order ", s.OSD))
	add(s.List != 0, fmt.Sprint("list of ", s.List))
	add(s.Stop == codec.StopAgreement || s.Stop == codec.StopCRC, "stopped by "+string(s.Stop))
	add(s.Stop == codec.StopGenie, genieCaveat)
	add(s.Revision != 0, fmt.Sprint("decoder revision ", s.Revision))
	return strings.Join(parts, ", ")
}

// snap rounds a figure in dB so that 0.1+0.2 and 0.3 are one point.
func snap(db float64) float64 { return math.Round(db*1e9)/1e9 + 0 }
