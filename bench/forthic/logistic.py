import json
import sys


def main(n: int) -> list[int]:
    x, above = 0.123, 0
    for _ in range(n * 1000):
        x = x * (1 - x) * 3.91
        above += x > 0.5
    return [above]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
