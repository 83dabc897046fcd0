package design

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
)

// ID implements Design. It is the first 8 bytes of the SHA-256 of the text
// "turbo" followed by these numbers, each as 4 bytes, most significant first:
//
//   - K, the feedback polynomial, and the tail steps of one encoder;
//   - N, and for each sent bit in order: its encoder (0 for a systematic bit,
//     else 1 or 2), its feedforward polynomial (0 for an input bit), its time;
//   - Pi(0), ..., Pi(K-1), unless no bit of encoder 2 is sent.
func (t Turbo) ID() string { return digest(SystemTurbo, t.identity()) }

func (t Turbo) identity() []int {
	l, sent := t.Layout(), t.Sent()
	numbers := append(make([]int, 0, 4+3*len(sent)+t.K), t.K, int(t.Component.Feedback), l.Tail, len(sent))
	interleaved := false
	for _, bit := range sent {
		encoder, polynomial, time := t.describe(l, bit)
		numbers = append(numbers, encoder, int(polynomial), time)
		interleaved = interleaved || encoder == 2
	}
	if interleaved {
		numbers = append(numbers, t.Permutation()...)
	}
	return numbers
}

// describe says what a bit of the mother code is, in the terms of ID.
func (t Turbo) describe(l Layout, bit int) (encoder int, polynomial Polynomial, time int) {
	if bit < l.K {
		return 0, 0, bit
	}
	if bit < l.TailInput(0, 0) {
		stream := bit/l.K - 1
		return 1 + stream/l.Parities, t.Component.Feedforward[stream%l.Parities], bit % l.K
	}
	bit -= l.TailInput(0, 0)
	step, output := bit/(1+l.Parities), bit%(1+l.Parities)
	if output > 0 {
		polynomial = t.Component.Feedforward[output-1]
	}
	return 1 + step/l.Tail, polynomial, l.K + step%l.Tail
}

// digest hashes the numbers that identify a design of the given system.
func digest(system System, numbers []int) string {
	message := append(make([]byte, 0, len(system)+4*len(numbers)), system...)
	for _, v := range numbers {
		message = binary.BigEndian.AppendUint32(message, uint32(v))
	}
	sum := sha256.Sum256(message)
	return hex.EncodeToString(sum[:8])
}
