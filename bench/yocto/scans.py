import json
import sys
from itertools import accumulate


def main(n: int) -> list[int]:
    checksum = 0
    for i in range(n):
        totals = accumulate(range(1, 501), lambda a, b: (a + b) % 1009, initial=i)
        checksum = (checksum + sum([a * b for a, b in zip(totals, range(1, 501))])) % 1000003
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
