// Times IT++'s Max-Log-MAP turbo decoder on the LTE code with 8 full iterations.
// Usage: decode K SECONDS. It prints information Mb/s of CPU time.
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <itpp/itcomm.h>

int main(int argc, char **argv) {
	if (argc != 3) return 2;
	const int k = std::atoi(argv[1]);
	const double seconds = std::atof(argv[2]), n0 = 3 / itpp::inv_dB(1.5);

	itpp::ivec polynomials(2);
	polynomials(0) = 013;
	polynomials(1) = 015;
	itpp::Turbo_Codec turbo;
	turbo.set_parameters(polynomials, polynomials, 4, itpp::lte_turbo_interleaver_sequence(k), 8, "LOGMAX", 0.75, false);
	turbo.set_awgn_channel_parameters(1, n0);

	itpp::bvec input = itpp::randb(k), sent, decided;
	turbo.encode(input, sent);
	const itpp::vec received = itpp::AWGN_Channel(n0 / 2)(itpp::BPSK().modulate_bits(sent));

	const std::clock_t start = std::clock();
	double elapsed = 0, bits = 0;
	for (; elapsed < seconds; bits += k) {
		turbo.decode(received, decided);
		elapsed = double(std::clock() - start) / CLOCKS_PER_SEC;
	}
	if (decided != input) {
		std::fprintf(stderr, "IT++ did not decode the frame\n");
		return 1;
	}
	std::printf("%g\n", bits / elapsed / 1e6);
}
