// Package rare estimates block error rates that are too low to count.
//
// The method is multilevel splitting (Kahn and Harris, 1951; Au and Beck, 2001).
// It starts on a channel so bad that failures are common, and collects a
// population of failing frames. Then it makes the channel a little better. The
// share of the frames that still fail is the ratio of the two error rates. The
// survivors are copied to refill the population, and each frame's noise takes a
// few steps of a random walk that is kept only where the frame still fails. The
// product of the shares, down to the real channel, is its error rate.
//
// A population only keeps the kinds of failure that it had at the start, and
// those of the waterfall are not those of the floor. So there are four routes
// down to the real channel:
//
//   - the waterfall route raises the SNR;
//   - the codeword route pushes the received values toward one light codeword
//     in each frame, and takes that push away;
//   - the event route does the same with a light error event of the second
//     component code. The last decisions of a turbo decoder are a path through
//     that trellis, so each of its failures is made of such events, codeword or
//     not. This route finds the failures that no distance spectrum shows;
//   - the pair route does the same with two such events that nearly make a
//     codeword. Among the many single events of a long block it would be lost.
//
// The decoder is the real one, and is only asked for its decisions. The lists of
// codewords and events say where to look; a poor list costs time, or leaves
// failures to the other routes, but adds none.
//
// Each route can miss failures, and none counts one twice. So failures are
// sorted into classes, and each class is taken from the route that shows the
// most of it, averaged with those that agree. A repeat that has met a failure by
// luck is first scaled down, by the route that aims at such failures. The interval
// comes from independent repeats of each route.
package rare
