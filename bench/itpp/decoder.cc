// IT++'s turbo decoder on the work of ../decoder.c: LTE's longest block, and 6 full iterations of scaled max-log-MAP.

#include <itpp/itcomm.h>

#include <cstdio>

#include "bench/timing.h"

constexpr int SIZE = 6144, ITERATIONS = 6, CONSTRAINT_LENGTH = 4;
constexpr double EBN0_DB = 1.5;

struct Bench
{
    itpp::Turbo_Codec codec;
    itpp::vec received;
    itpp::bvec decided;
};

static void Decode(void* object)
{
    auto bench = static_cast<Bench*>(object);
    bench->codec.decode(bench->received, bench->decided);
}

int main()
{
    Bench bench;
    const itpp::ivec generators = "013 015";
    bench.codec.set_parameters(generators, generators, CONSTRAINT_LENGTH, itpp::lte_turbo_interleaver_sequence(SIZE),
                               ITERATIONS, "LOGMAX", 0.75);
    const double n0 = 3 / itpp::inv_dB(EBN0_DB);
    bench.codec.set_awgn_channel_parameters(1, n0);
    itpp::bvec data = itpp::randb(SIZE), coded;
    bench.codec.encode(data, coded);
    bench.received = itpp::AWGN_Channel(n0 / 2)(itpp::BPSK().modulate_bits(coded));

    const double seconds = best_time_s(Decode, &bench, 1, 0.5);
    if (bench.decided != data)
    {
        std::fputs("the block did not decode\n", stderr);
        return 1;
    }
    std::printf("decoder=IT++ mbit_per_s=%.2f\n", SIZE / seconds / 1e6);
}
