"""The link in vectorised NumPy, with the arguments and output of lindley.cpp."""

import sys

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

BLOCK = 1 << 16  # packets at a time, which keeps the arrays in the cache
BINS = 1 << 16


class Histogram:
    """A fixed number of bins, widened by a shift to span 32 times the threshold."""

    def __init__(self, threshold: int) -> None:
        self.threshold = threshold
        self.shift = max(0, (32 * threshold - 1).bit_length() - 16)
        self.counts = np.zeros(BINS, dtype=np.int64)

    def add(self, values: Integers) -> None:
        counts = np.bincount(np.minimum(values >> self.shift, BINS - 1))
        self.counts[: len(counts)] += counts

    def tail(self) -> float:
        return float(self.counts[self.threshold >> self.shift :].sum() / self.counts.sum())


def main() -> None:
    sync = sys.argv[1] == "sync"
    arrival, error = float(sys.argv[2]), float(sys.argv[4])
    n, budget = int(sys.argv[3]), int(sys.argv[5])
    step = n if sync else 1
    delays, peaks = (Histogram(-(-int(text) // step)) for text in sys.argv[6:8])
    random = np.random.default_rng(1)

    delay = packets = offset = pending = 0
    while packets < budget:
        packets += BLOCK
        gaps, service = random.geometric(arrival, BLOCK), random.geometric(1 - error, BLOCK)
        if sync:
            # Each draw is a packet's attempts and the CUs to the next arrival. A
            # bulk ends where that crosses into another frame.
            times = offset + np.cumsum(gaps)
            frames = np.diff(times // n, prepend=0)
            ends, work = np.flatnonzero(frames), pending + np.cumsum(service)
            gaps, service = frames[ends], np.diff(work[ends], prepend=0)
            offset, pending = times[-1] % n, work[-1] - work[ends[-1]]
        else:
            service *= n
        # Lindley's recursion, unrolled into a running sum and a running minimum.
        drift = np.cumsum(service - gaps)
        block = drift - np.minimum(np.minimum.accumulate(drift - service), -delay)
        delay = block[-1]
        delays.add(block)
        peaks.add(block + gaps)
    print(packets, delays.tail(), peaks.tail())


if __name__ == "__main__":
    main()
