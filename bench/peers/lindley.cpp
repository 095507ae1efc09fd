// The link as a Lindley loop, with the standard library's generators.
//
//   lindley MODE ARRIVAL_PROB BLOCKLENGTH ERROR_PROB PACKETS DELAY_CU PEAK_AGE_CU
//
// Prints the packets simulated and the two tails at the given thresholds.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>

#include "histogram.h"

int main(int argc, char** argv) {
  if (argc != 8) return 2;
  const bool sync = std::strcmp(argv[1], "sync") == 0;
  const double arrival = std::atof(argv[2]), error = std::atof(argv[4]);
  const int64_t n = std::atoll(argv[3]), budget = std::atoll(argv[5]), step = sync ? n : 1;
  Histogram delays((std::atoll(argv[6]) + step - 1) / step), peaks((std::atoll(argv[7]) + step - 1) / step);

  std::mt19937_64 random(1);
  std::geometric_distribution<int64_t> idle(arrival), failures(1 - error);
  int64_t delay = 0, packets = 0;
  auto serve = [&](int64_t gap, int64_t service) {
    const int64_t peak = std::max(delay, gap) + service;
    delay = peak - gap;
    delays.add(delay);
    peaks.add(peak);
  };

  if (sync) {
    // Two draws a packet, as in async mode: offset is the CU of the latest
    // arrival within its frame, and a bulk ends when the next lies beyond it.
    int64_t offset = 0, gap = 1, service = 0;
    for (; packets < budget; packets++) {
      service += 1 + failures(random);
      offset += 1 + idle(random);
      if (offset >= n) {
        serve(gap, service);
        gap = offset / n;
        offset %= n;
        service = 0;
      }
    }
  } else {
    for (; packets < budget; packets++) serve(1 + idle(random), n * (1 + failures(random)));
  }
  std::printf("%lld %.9g %.9g\n", static_cast<long long>(packets), delays.tail(), peaks.tail());
}
