#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

// A fixed number of bins, widened by a shift to span 32 times the threshold.
struct Histogram {
  static constexpr int64_t bins = 1 << 16;
  std::vector<int64_t> counts = std::vector<int64_t>(bins);
  int64_t threshold;
  int shift = 0;

  explicit Histogram(int64_t threshold) : threshold(threshold) {
    while ((32 * threshold) >> shift > bins) shift++;
  }
  void add(int64_t value) { counts[std::min(value >> shift, bins - 1)]++; }
  double tail() const {
    return std::accumulate(counts.begin() + (threshold >> shift), counts.end(), 0.0) /
           std::accumulate(counts.begin(), counts.end(), 0.0);
  }
};
