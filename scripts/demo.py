"""Set up an environment and run the demo: `python3 scripts/demo.py [--seconds N]`."""

import sys

from environment import hand_over, set_up

if __name__ == "__main__":
    hand_over(set_up(), "-m", "volition", "demo", *sys.argv[1:])
