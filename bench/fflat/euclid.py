import json
import sys


def euclid(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


def main(n: int) -> list[int]:
    return [sum(euclid(i, i * 7919 % 104729) for i in range(1, n + 1))]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
