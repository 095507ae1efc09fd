"""Finds the stationary law of a Markov chain with SciPy's sparse LU factorisation.

Standard input has a line "from to probability" for each move. The argument is a state that the
chain keeps returning to. The first line of the output is the least time of five solutions, in
seconds. Each further line is one state's share of the visits.
"""

import sys
import time

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu


def stationary(transitions: sparse.csc_matrix, anchor: int) -> np.ndarray:
    """Gives the anchor one visit, and solves the balance equations of the other states."""
    states = transitions.shape[0]
    others = np.delete(np.arange(states), anchor)
    balance = (sparse.identity(states, format="csc") - transitions).T.tocsr()[others].tocsc()
    visits = np.ones(states)
    visits[others] = splu(balance[:, others]).solve(-balance[:, anchor].toarray().ravel())
    return visits / visits.sum()


def main() -> None:
    moves = np.loadtxt(sys.stdin, ndmin=2)
    sources, targets = moves[:, 0].astype(int), moves[:, 1].astype(int)
    states = sources.max() + 1
    transitions = sparse.csc_matrix((moves[:, 2], (sources, targets)), shape=(states, states))
    seconds = []
    for _ in range(5):
        began = time.perf_counter()
        visits = stationary(transitions, int(sys.argv[1]))
        seconds.append(time.perf_counter() - began)
    print(min(seconds))
    np.savetxt(sys.stdout, visits)


main()
