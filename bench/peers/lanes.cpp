// The link as fast as we can make it in C++: 16 queues side by side in vectors, with
// xoshiro256++, a logarithm in single precision, and two scalar histograms. The compiler's
// vector types become AVX-512 where the processor has it, and else pairs of AVX2 vectors.
//
// It gives up accuracy for speed. A gap or a service rests on at most 31 random bits and a
// float, so tails below about 1e-7 are wrong. Each queue starts empty, times must fit 31 bits,
// and it keeps no means and no variances.
//
//   lanes MODE ARRIVAL_PROB BLOCKLENGTH ERROR_PROB PACKETS DELAY_CU PEAK_AGE_CU
//
// Prints the packets simulated and the two tails at the given thresholds.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>

#include "histogram.h"

#ifdef __AVX512F__
constexpr int lanes = 16;
#else
constexpr int lanes = 8;
#endif
constexpr int vectors = 16 / lanes, rounds = 32;

using Words = uint64_t __attribute__((vector_size(4 * lanes)));
using Bits = uint32_t __attribute__((vector_size(4 * lanes)));
using Ints = int32_t __attribute__((vector_size(4 * lanes)));
using Floats = float __attribute__((vector_size(4 * lanes)));

struct Xoshiro {
  Words s[4];

  explicit Xoshiro(std::mt19937_64&& seeds) {
    for (Words& part : s)
      for (int lane = 0; lane < lanes / 2; lane++) part[lane] = seeds();
  }
  static Words rotate(Words x, int by) { return x << by | x >> (64 - by); }
  Bits next() {
    const Words result = rotate(s[0] + s[3], 23) + s[0], shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 45);
    return Bits(result);
  }
};

// Returns k ≥ 1 with P(k > j) = 2^(j / scale), for a negative scale.
Ints geometric(Bits random, float scale) {
  const Ints bits = Ints(__builtin_convertvector(Ints(random >> 1 | 1), Floats));
  const Floats whole = __builtin_convertvector((bits >> 23) - (127 + 31), Floats);
  const Floats x = Floats((bits & 0x7fffff) | 0x3f800000) - 1.0f;
  // log₂(1 + x), to within 3e-6.
  const Floats part = x * (1.4425449f + x * (-0.7181452f + x * (0.4575485f + x * (-0.2779042f + x * (0.1217970f + x * -0.0258411f)))));
  return __builtin_convertvector((whole + part) * scale + 1.0f, Ints);
}

// A bulk's service time is looked up by the top bits of a random number. Those for which
// that is not enough go by the distribution function.
struct Bulks {
  static constexpr int bits = 12;
  std::vector<double> upTo;
  int32_t table[1 << bits];

  Bulks(int n, double arrival, double error) {
    // Σ P(k packets)·P(they take t attempts), by Pascal's rule on the packets that are left.
    std::vector<double> left(std::min(n, 64) + 2);
    double prob = std::pow(1 - arrival, n) / (1 - std::pow(1 - arrival, n)), sum = 0;
    for (size_t k = 1; k + 1 < left.size(); k++) left[k] = prob *= (n - k + 1.0) / k * arrival / (1 - arrival);
    while (sum < 1 - 1e-10) {
      upTo.push_back(sum += left[1] * (1 - error));
      for (size_t k = 1; k + 1 < left.size(); k++) left[k] = left[k] * error + left[k + 1] * (1 - error);
    }
    for (uint32_t slot = 0; slot < 1 << bits; slot++) {
      const int32_t low = search(slot << (32 - bits)), high = search(((slot + 1) << (32 - bits)) - 1);
      table[slot] = low == high ? low : 0;
    }
  }
  int32_t search(uint32_t random) const { return 1 + std::upper_bound(upTo.begin(), upTo.end(), random * 0x1p-32) - upTo.begin(); }
  int32_t draw(uint32_t random) const {
    const int32_t service = table[random >> (32 - bits)];
    return __builtin_expect(service != 0, 1) ? service : search(random);
  }
};

Ints binsOf(Ints values, const Histogram& h) {
  values >>= h.shift;
  return values < int32_t(h.bins - 1) ? values : int32_t(h.bins - 1);
}

int main(int argc, char** argv) {
  if (argc != 8) return 2;
  const bool sync = std::strcmp(argv[1], "sync") == 0;
  const double arrival = std::atof(argv[2]), error = std::atof(argv[4]);
  const int32_t n = std::atoi(argv[3]), step = sync ? n : 1;
  Histogram delays((std::atoll(argv[6]) + step - 1) / step), peaks((std::atoll(argv[7]) + step - 1) / step);

  const double logIdle = step * std::log1p(-arrival), meanSize = step * arrival / -std::expm1(logIdle);
  const float gapScale = std::log(2) / logIdle, attemptScale = 1 / std::log2(error);
  const Bulks bulks(step, arrival, error);
  Xoshiro random(std::mt19937_64(1));

  constexpr int block = rounds * vectors;
  Ints delay[vectors] = {};
  alignas(64) uint32_t services[block * lanes], delayBins[block * lanes], peakBins[block * lanes];
  const int64_t blocks = std::ceil(std::atof(argv[5]) / meanSize / (block * lanes));
  for (int64_t b = 0; b < blocks; b++) {
    for (int i = 0; i < block; i++) {
      const Bits service = sync ? random.next() : Bits(n * geometric(random.next(), attemptScale));
      std::memcpy(services + i * lanes, &service, sizeof service);
    }
    if (sync) {
#pragma GCC unroll 8
      for (uint32_t& service : services) service = bulks.draw(service);
    }
    for (int i = 0; i < block; i++) {
      Ints service, &last = delay[i % vectors];
      std::memcpy(&service, services + i * lanes, sizeof service);
      const Ints gap = geometric(random.next(), gapScale), peak = (last > gap ? last : gap) + service;
      last = peak - gap;
      const Ints delayBin = binsOf(last, delays), peakBin = binsOf(peak, peaks);
      std::memcpy(delayBins + i * lanes, &delayBin, sizeof delayBin);
      std::memcpy(peakBins + i * lanes, &peakBin, sizeof peakBin);
    }
    int64_t *const delayCounts = delays.counts.data(), *const peakCounts = peaks.counts.data();
#pragma GCC unroll 8
    for (int i = 0; i < block * lanes; i++) {
      delayCounts[delayBins[i]]++;
      peakCounts[peakBins[i]]++;
    }
  }
  std::printf("%.0f %.9g %.9g\n", blocks * block * lanes * meanSize, delays.tail(), peaks.tail());
}
