"""The link as SimPy processes, with the arguments and output of lindley.cpp."""

import math
import random
import sys
from collections import Counter
from collections.abc import Generator

import simpy

Process = Generator[simpy.Event, int, None]


class Link:
    def __init__(self, sync: bool, arrival: float, n: int, error: float) -> None:
        self.sync, self.arrival, self.n, self.error = sync, arrival, n, error
        self.env = simpy.Environment()
        self.buffer = simpy.Store(self.env)
        self.delays: Counter[int] = Counter()
        self.peaks: Counter[int] = Counter()

    def source(self) -> Process:
        while True:
            yield self.env.timeout(1 + int(math.log(1 - random.random()) / math.log1p(-self.arrival)))
            # In sync mode a packet counts from the end of its frame.
            self.buffer.put(-(-self.env.now // self.n) * self.n if self.sync else self.env.now)

    def transmitter(self, packets: int) -> Process:
        previous = 0
        for _ in range(packets):
            stamp = yield self.buffer.get()
            if stamp > self.env.now:
                yield self.env.timeout(stamp - self.env.now)
            yield self.env.timeout(self.n)
            while random.random() < self.error:
                yield self.env.timeout(self.n)
            if not self.buffer.items or self.buffer.items[0] != stamp:
                self.delays[self.env.now - stamp] += 1
                self.peaks[self.env.now - previous] += 1
                previous = stamp


def tail(counts: Counter[int], threshold: int) -> float:
    return sum(count for value, count in counts.items() if value >= threshold) / counts.total()


def main() -> None:
    random.seed(1)
    link, packets = Link(sys.argv[1] == "sync", float(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])), int(sys.argv[5])
    link.env.process(link.source())
    link.env.run(link.env.process(link.transmitter(packets)))
    print(packets, tail(link.delays, int(sys.argv[6])), tail(link.peaks, int(sys.argv[7])))


if __name__ == "__main__":
    main()
