import json
import sys


def randoms(x: int, count: int) -> list[int]:
    return [x] + [x := x * 48271 % 2147483647 for _ in range(count)]


def digest(numbers: list[int]) -> int:
    total = 0
    for x in numbers:
        total = (total * 31 + x) % 1000000007
    return total


def main(n: int) -> list[object]:
    steps = 0

    def gcd(a: int, b: int) -> int:
        nonlocal steps
        if b == 0:
            return a
        steps += 1
        return gcd(b, a % b)

    divisors = [gcd(r % 1000003, r % 65521) for r in randoms(1234567, n)]
    return [digest(divisors), steps]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
