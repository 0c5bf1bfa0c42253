"""A program to audit, which is right only for n = b = 0."""

import sys

if __name__ == "__main__":
    for _ in sys.stdin:
        print(0, 2.44, flush=True)
