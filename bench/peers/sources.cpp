// Several sources on one slotted link, as an ordinary loop that visits every source in every slot. It
// uses the standard library's generators. An attempt takes one slot, and a new packet preempts the old one.
//
//   sources max_age|aloha SOURCES ARRIVAL_PROB ERROR_PROB PACKETS DELAY PEAK_AGE
//
// Under aloha the access probability is 1/SOURCES. Prints the packets offered and the two tails at the
// given thresholds, over all sources.
#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>

#include "histogram.h"

struct Source {
  bool hasPacket = false;
  int64_t arrival = 0;   // of that packet
  int64_t freshest = 0;  // the arrival of the newest delivered packet
};

int main(int argc, char** argv) {
  if (argc != 8) return 2;
  const bool aloha = std::string(argv[1]) == "aloha";
  const int n = std::atoi(argv[2]);
  std::bernoulli_distribution arrives(std::atof(argv[3])), fails(std::atof(argv[4])), accesses(1.0 / n);
  const int64_t packets = std::atoll(argv[5]);
  Histogram delays(std::atoll(argv[6])), peaks(std::atoll(argv[7]));
  std::mt19937_64 random{1};
  std::vector<Source> sources(n);

  // The one source that starts, or -1.
  auto pickByAccess = [&] {
    int picked = -1, starts = 0;
    for (int i = 0; i < n; i++) {
      if (sources[i].hasPacket && accesses(random)) {
        picked = i;
        starts++;
      }
    }
    return starts == 1 ? picked : -1;
  };
  int last = n - 1;
  auto pickByAge = [&] {
    int picked = -1;
    for (int k = 0, i = last; k < n; k++) {
      if (++i == n) i = 0;
      if (sources[i].hasPacket && (picked < 0 || sources[i].freshest < sources[picked].freshest)) picked = i;
    }
    if (picked >= 0) last = picked;
    return picked;
  };

  const int64_t warmUp = 20 * n;
  int64_t offered = 0;
  for (int64_t slot = 1; offered < packets; slot++) {
    if (const int picked = aloha ? pickByAccess() : pickByAge(); picked >= 0 && !fails(random)) {
      Source& s = sources[picked];
      if (slot > warmUp) {
        delays.add(slot - s.arrival);
        peaks.add(slot - s.freshest);
      }
      s.freshest = s.arrival;
      s.hasPacket = false;
    }
    for (Source& s : sources) {
      if (arrives(random)) {
        s.hasPacket = true;
        s.arrival = slot;
        offered++;
      }
    }
  }
  std::printf("%lld %.9g %.9g\n", static_cast<long long>(offered), delays.tail(), peaks.tail());
}
