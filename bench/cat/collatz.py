import json
import sys


def main(n: int) -> list[int]:
    total = 0
    for x in range(n, 0, -1):
        while x != 1:
            x = x // 2 if x % 2 == 0 else 3 * x + 1
            total += 1
    return [total]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
