"""Memory over many parses, with new words and new tables all the while: python -m benchmarks.soak N"""

import sys

import pysemparse
from benchmarks.scaling import memory_mb

if __name__ == "__main__":
    parser, count = pysemparse.load(), int(sys.argv[1])
    for n in range(count + 1):
        if n % 20 == 0:
            table = pysemparse.Table({f"name{n}": [f"a{n}", f"b{n}"]})
        parser.parse(f"word{n}", table)
        if n % (count // 5) == 0:
            print(f"{n:,} parses: {memory_mb('VmRSS'):.1f} MB", flush=True)
