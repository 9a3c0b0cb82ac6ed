"""A program that solves the problems that `highs` pipes to it. It imports nothing of ours."""

import os
import pickle  # nosec B403  # it talks only to its parent
import sys

if __name__ == "__main__":
    from scipy import optimize

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS prints a line now and then
    while sys.stdin.buffer.peek():  # type: ignore[union-attr]
        name, arguments = pickle.load(sys.stdin.buffer)  # nosec B301
        pickle.dump(getattr(optimize, name)(**arguments), answers)
        answers.flush()
