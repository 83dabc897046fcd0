package formats

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// spelled gives each curve's name, and each point's Eb/N0, BLER, BER and frames.
func spelled(file Curves) string {
	var parts []string
	for _, c := range file.Curves {
		parts = append(parts, c.Name+":")
		for _, p := range c.Points {
			parts = append(parts, fmt.Sprintf("%g/%g/%g/%d", p.EbN0, p.BLER, p.BER, p.Frames))
		}
	}
	return strings.ReplaceAll(strings.Join(parts, " "), "NaN", "-")
}

func TestCurvesOfOtherTools(t *testing.T) {
	const plain = "file: 1/0.25/-/0 2.5/0.001/-/0"
	for text, want := range map[string]string{
		"Eb/N0,BLER\n1,0.25\n2.5,1e-3\n":                                                      plain,
		"FER against Eb/N0\n\n# EbNo FER\n2.5 0.001 % last\n1 .25\n4 0\nend":                  plain,
		"\"Eb/N0 (dB)\";FER\r1;25%\r2,5;1,0E-03\r":                                            plain,
		"ebn0_db,bler\n\"1,0\",\"0,25\"\n\"2,5\",\"0,001\"\n":                                 plain,
		"\x1b[1mEb/N0 BLER\x1b[0m\n1 \x1b[32m0.25\x1b[0m\n2.5 0.001":                          plain,
		"Eb/N0\tBER\n−1\t0.1\n":                                                               "file: -1/-/0.1/0",
		"Eb/N0,BLER (ours),LTE BLER,LTE BER\n1,0.1,0.2,0.02\n2,,0.1,0.01\n":                   "ours: 1/0.1/-/0 LTE: 1/0.2/0.02/0 2/0.1/0.01/0",
		"code,ebn0,bler,block_errors,frames\nA #1,1,0.33,1,3\nB,1,0.5,\"5,000\",\"10,000\"\n": "A #1: 1/0.3333333333333333/-/3 B: 1/0.5/-/10000",
		"Eb/N0 (dB) BLER BER\n1 0.1 0.01\n":                                                   "file: 1/0.1/0.01/0",
		"Eb/N0 [dB] FER [%]\n1 25\n2.5 0.1\n":                                                 plain,
		"Eb/N0,BLER in %\n1,25%\n2.5,0.1\n":                                                   plain,
		"Eb/N0,BLER (%) LTE\n1,0.5\n":                                                         "LTE: 1/0.005/-/0",
		"Eb/N0   BLER\n1       0.25\n2.50000 0.001\n":                                         plain,
		"Eb/N0  frames  errors  BLER\n1  10 000  50  0.005\n":                                 "file: 1/0.005/-/10000",
		"Eb/N0,frames,errors,BER\n1,1000,400,0.01\n":                                          "file: 1/-/0.01/0",
		"Eb/N0,frames,block errors,BER\n1,1000,400,0.01\n":                                    "file: 1/0.4/0.01/1000",
		`[metadata]
title=Example
[trace]
#  Signal Noise Ratio ||   Bit Error Rate (BER) and Frame Error Rate (FER) || Global throughput
# Es/N0 | Eb/N0 ||      FRA |  BE |  FE |      BER |      FER || SIM_THR | ET/RT
#  (dB) |  (dB) ||          |     |     |          |          ||  (Mb/s) | (hhmmss)
  -4.19 |  1.00 ||      400 | 900 | 100 | 5.62e-02 | 2.50e-01 ||    1.00 | 00h00'01
  -3.19 |  2.00 || 1.00e+10 |   0 |   0 | 2.50e-12 | 1.00e-10 ||    1.00 | 00h00'01  x
# End of the simulation.`: "Example: 1/0.25/0.0562/400 2/0/0/10000000000",
	} {
		if got, err := ParseCurves([]byte(text), "file"); err != nil || spelled(got) != want {
			t.Errorf("%q gives %s, %v; want %s", text, spelled(got), err, want)
		}
	}
}

func TestDoubtfulCurvesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"SNR,BLER\n1,0.1\n":                               "line 1: the table has no column Eb/N0",
		"Eb/N0,BLER,FER\n1,0.1,0.2\n":                     "columns 2 and 3",
		"Eb/N0,BLER\n1,0.1\n2,#DIV/0!\n":                  "line 3",
		"Eb/N0,BLER\n1,0.1\ntwo,0.01\n":                   "line 3",
		"Eb/N0,BLER\n1,5,0,1\n":                           "decimal comma",
		"Eb/N0,BLER\n1,25\n":                              "not between 0 and 1",
		"Eb/N0,BLER\n1,0.1\n1,0.2\n":                      "second point",
		"Eb/N0,BLER,frames,errors\n1,0.1,100,50\n":        "says BLER 0.1",
		"name,Eb/N0,BLER\n\"a\nb\",1,0.1\n":               "line 3 has an unmatched",
		"Eb/N0  BLER  BER\n2            0.001\n":          "line 2: the row has 2 cells under 3",
		"Eb/N0 block errors BLER BER x\n2 5 0.1 0.01 3\n": "line 2: the row has 5 cells under 6",
		"\\begin{tabular}{rr}\nEb/N0 & BLER \\\\\n":       "--format csv",
		"Eb/N0,BLER\n1,0\n":                               "no error rate",
	} {
		if _, err := ParseCurves([]byte(text), ""); !errors.Is(err, bad.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v; want %s", text, err, want)
		}
	}
	for _, text := range []string{"0 2 1\n", "k,p,s,Eb/N0,BLER\n48,7,0,2,0.1\n"} {
		if _, err := ParseCurves([]byte(text), ""); !errors.Is(err, ErrNoCurves) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

func TestWrappedSettingsEndATableOfSimulate(t *testing.T) {
	file, err := ParseCurves([]byte(`lte:40  ca9a1639a93b719e  K=40  N=132  rate 10/33
Eb/N0  frames  errors  BLER        95% low  95% high  BER
5.000       -       -  ~9.56e-06  7.03e-06  1.39e-05  ~7.98e-07
BPSK on AWGN, fixed decoder, 8 iterations, windows of
  16 steps.

What fails at 5.000 dB
share  failure   weight  wrong input bits
~71%   codeword      11  32 33 39
`), "")
	if err != nil || spelled(file) != "lte:40: 5/9.56e-06/7.98e-07/0" {
		t.Fatalf("got %s, %v", spelled(file), err)
	}
	if got := file.Curves[0].Remark; got != "BPSK on AWGN, fixed decoder, 8 iterations, windows of 16 steps" {
		t.Errorf("the settings are %q", got)
	}
}

func TestQuotedRatesGiveAnEbN0ButNoInterval(t *testing.T) {
	file, err := ParseCurves([]byte("Eb/N0,BLER\n1,0.1\n2,0.001\n"), "")
	if err != nil {
		t.Fatal(err)
	}
	if e := file.Curves[0].Needed(0.01); math.Abs(e.DB-1.5) > 1e-9 || !math.IsInf(e.Low, -1) || !math.IsInf(e.High, 1) {
		t.Errorf("got %+v", e)
	}
}
