import json
import sys
from itertools import cycle


def main(n: int) -> list[object]:
    xs = values = list(range(1, 1001))
    for w in range(n):
        values = [(a * a + x + w) % 10007 for a, x in zip(values, xs)]
        values = [a + x if a < 5000 else a for a, x in zip(values, xs)]
        values = [(a - b // 3) * k % 9973 for a, b, k in zip(values, reversed(values), cycle((1, 2, 3)))]
    checksum = 0
    for a in reversed(values):
        checksum = (checksum * 31 + a) % 1000000007
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
