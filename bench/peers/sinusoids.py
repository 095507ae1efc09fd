"""The tutorial's sensor under Clarke's fading, with a sum of sinusoids in NumPy.

The arguments are the Doppler frequency in cycles per CU, the mean SNR in dB, the packets, and the
thresholds of the delay and the peak age. The code is the normal approximation, with chase combining.
"""

import math
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

PERIOD, BLOCKLENGTH, ROUND, ATTEMPTS, BITS = 2000, 120, 220, 5, 256
SINUSOIDS = 64  # with fewer, deep fades are more than a percent too rare
PACKETS = 256  # that share one draw of the angles and phases


def error_prob(snr: NDArray[np.float64]) -> NDArray[np.float64]:
    symbols = 2 * BLOCKLENGTH
    margin = symbols * np.log1p(snr) / 2 - BITS * math.log(2) + math.log(symbols) / 2
    return ndtr(-margin / np.sqrt(symbols * snr * (snr + 2) / 2) * (snr + 1))


def delays(random: np.random.Generator, frequency: float, mean_snr: float) -> NDArray[np.int64]:
    """Return the delay of each packet of one draw, or 0 for a packet that is lost."""
    angles = (np.arange(SINUSOIDS) + random.random(SINUSOIDS)) * (math.pi / SINUSOIDS)
    speeds = (2 * math.pi * frequency * np.cos(angles)).astype(np.float32)
    phases = (2 * math.pi * random.random(SINUSOIDS)).astype(np.float32)
    result = np.zeros(PACKETS, dtype=np.int64)
    waiting, snr, luck = np.arange(PACKETS), np.zeros(PACKETS), random.random(PACKETS)
    for attempt in range(ATTEMPTS):
        waves = np.outer((waiting * PERIOD + attempt * ROUND).astype(np.float32), speeds) + phases
        snr = snr + mean_snr / SINUSOIDS * (np.cos(waves).sum(axis=1) ** 2 + np.sin(waves).sum(axis=1) ** 2)
        fails = luck[waiting] < error_prob(snr)
        result[waiting[~fails]] = attempt * ROUND + BLOCKLENGTH
        waiting, snr = waiting[fails], snr[fails]
    return result


def main() -> None:
    frequency, mean_snr = float(sys.argv[1]), 10 ** (float(sys.argv[2]) / 10)
    budget, delay_threshold, peak_threshold = (int(text) for text in sys.argv[3:6])
    random = np.random.default_rng(1)
    delay = np.concatenate([delays(random, frequency, mean_snr) for _ in range(-(-budget // PACKETS))])
    delivered = np.flatnonzero(delay)
    peaks = np.diff(delivered) * PERIOD + delay[delivered[1:]]
    print(len(delay), np.mean(delay[delivered] >= delay_threshold), np.mean(peaks >= peak_threshold))


if __name__ == "__main__":
    main()
