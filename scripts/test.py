"""Set up an environment and run the tests: `python3 scripts/test.py [pytest's arguments]`."""

import os
import sys

from environment import ROOT, hand_over, set_up

if __name__ == "__main__":
    python = set_up("test")
    os.chdir(ROOT)
    hand_over(python, "-m", "pytest", "-n", "2", "--dist", "worksteal", *sys.argv[1:])
