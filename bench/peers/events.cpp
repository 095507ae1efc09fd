// Four links beyond the paper's, each as an ordinary event-driven loop with the standard
// library's generators. The events are an arrival and the end of an attempt. The mode is async.
//
//   events replace ARRIVAL_PROB                                    BLOCKLENGTH ERROR_PROB PACKETS DELAY_CU PEAK_AGE_CU
//   events buffer  ARRIVAL_PROB PLACES                             …
//   events bursty  PERIOD DEADLINE BAD_ERROR_PROB GOOD_TIME BAD_TIME …
//   events harq    ARRIVAL_PROB SLOT PROCESSES FEEDBACK_DELAY      …
//
// Prints the packets offered and the two tails at the given thresholds.
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <functional>
#include <queue>
#include <random>
#include <string>

#include "histogram.h"

constexpr int64_t never = INT64_MAX;

struct Run {
  int64_t n;
  std::bernoulli_distribution fails;
  int64_t packets;
  Histogram delays, peaks;
  std::mt19937_64 random{1};
  int64_t freshest = 0;

  void deliver(int64_t arrival, int64_t now) {
    delays.add(now - arrival);
    peaks.add(now - freshest);
    freshest = arrival;
  }
};

// A packet that finds all places taken replaces the oldest that waits, or else is dropped.
template <bool replaces>
void limited(Run& r, double arrivalProb, size_t places) {
  std::geometric_distribution<int64_t> idle(arrivalProb);
  std::deque<int64_t> waiting;
  int64_t arrival = 1 + idle(r.random), attemptEnd = never, held = 0;
  for (int64_t offered = 0; offered < r.packets;) {
    if (arrival <= attemptEnd) {
      if (attemptEnd == never) {
        held = arrival;
        attemptEnd = arrival + r.n;
      } else if (waiting.size() < places) {
        waiting.push_back(arrival);
      } else if (replaces) {
        waiting.pop_front();
        waiting.push_back(arrival);
      }
      offered++;
      arrival += 1 + idle(r.random);
    } else if (r.fails(r.random)) {
      attemptEnd += r.n;
    } else {
      r.deliver(held, attemptEnd);
      if (waiting.empty()) {
        attemptEnd = never;
      } else {
        held = waiting.front();
        waiting.pop_front();
        attemptEnd += r.n;
      }
    }
  }
}

// An attempt meets the channel as it is in its first CU, and is made only if it ends in time.
void bursty(Run& r, int64_t period, int64_t deadline, double badErrorProb, double goodTime, double badTime) {
  std::geometric_distribution<int64_t> stays[] = {std::geometric_distribution<int64_t>(1 / goodTime),
                                                  std::geometric_distribution<int64_t>(1 / badTime)};
  std::bernoulli_distribution failsInBad(badErrorProb);
  std::deque<int64_t> queue;
  bool bad = false;
  int64_t arrival = period, attemptEnd = never, stayEnd = 1 + stays[bad](r.random);
  auto attemptAfter = [&](int64_t now) {
    while (!queue.empty() && now + r.n - queue.front() > deadline) queue.pop_front();
    while (stayEnd <= now) {
      bad = !bad;
      stayEnd += 1 + stays[bad](r.random);
    }
    attemptEnd = queue.empty() ? never : now + r.n;
  };
  for (int64_t offered = 0; offered < r.packets;) {
    if (arrival <= attemptEnd) {
      queue.push_back(arrival);
      if (attemptEnd == never) attemptAfter(arrival);
      offered++;
      arrival += period;
    } else {
      if (!(bad ? failsInBad : r.fails)(r.random)) {
        r.deliver(queue.front(), attemptEnd);
        queue.pop_front();
      }
      attemptAfter(attemptEnd);
    }
  }
}

// Attempts start at slot boundaries, and each process waits for its own feedback. The events are kept in a heap.
void harq(Run& r, double arrivalProb, int64_t slot, int processes, int64_t feedbackDelay) {
  enum Kind { start, attemptEnd, ack, nack, arrival };
  struct Event {
    int64_t time;
    Kind kind;
    int64_t packet;  // its arrival
    bool operator>(const Event& other) const { return time != other.time ? time > other.time : kind > other.kind; }
  };
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events;
  std::priority_queue<int64_t, std::vector<int64_t>, std::greater<>> retries;
  std::geometric_distribution<int64_t> idle(arrivalProb);
  std::deque<int64_t> waiting;
  int busyProcesses = 0;
  bool transmitterTaken = false;
  events.push({1 + idle(r.random), arrival, 0});
  for (int64_t offered = 0; offered < r.packets;) {
    Event e = events.top();
    events.pop();
    switch (e.kind) {
      case arrival:
        waiting.push_back(e.time);
        offered++;
        events.push({e.time + 1 + idle(r.random), arrival, 0});
        break;
      case start:
        if (retries.empty()) {
          e.packet = waiting.front();
          waiting.pop_front();
          busyProcesses++;
        } else {
          e.packet = retries.top();
          retries.pop();
        }
        events.push({e.time + r.n - 1, attemptEnd, e.packet});
        break;
      case attemptEnd: {
        const bool failed = r.fails(r.random);
        if (!failed && e.packet > r.freshest) {
          r.deliver(e.packet, e.time);
        } else if (!failed) {
          r.delays.add(e.time - e.packet);
        }
        events.push({e.time + feedbackDelay, failed ? nack : ack, e.packet});
        transmitterTaken = false;
        break;
      }
      case ack:
        busyProcesses--;
        break;
      case nack:
        retries.push(e.packet);
        break;
    }
    if (!transmitterTaken && (!retries.empty() || (busyProcesses < processes && !waiting.empty()))) {
      events.push({(e.time + slot - 1) / slot * slot + 1, start, 0});
      transmitterTaken = true;
    }
  }
}

int main(int argc, char** argv) {
  if (argc < 8) return 2;
  const std::string link = argv[1];
  char** const common = argv + argc - 5;
  Run r{std::atoll(common[0]), std::bernoulli_distribution(std::atof(common[1])), std::atoll(common[2]),
        Histogram(std::atoll(common[3])), Histogram(std::atoll(common[4]))};
  auto number = [&](int i) { return std::atof(argv[i]); };
  if (link == "replace" && argc == 8) {
    limited<true>(r, number(2), 1);
  } else if (link == "buffer" && argc == 9) {
    limited<false>(r, number(2), number(3));
  } else if (link == "bursty" && argc == 12) {
    bursty(r, number(2), number(3), number(4), number(5), number(6));
  } else if (link == "harq" && argc == 11) {
    harq(r, number(2), number(3), number(4), number(5));
  } else {
    return 2;
  }
  std::printf("%lld %.9g %.9g\n", static_cast<long long>(r.packets), r.delays.tail(), r.peaks.tail());
}
