package crc

// New returns the check of any generator, given without its top term, with a
// register that starts at zero.
func New(width int, generator uint32) *CRC { return newCRC(width, generator, 0) }
