import json
import sys


def ack(m: int, n: int) -> int:
    if m == 0:
        return n + 1
    return ack(m - 1, 1 if n == 0 else ack(m, n - 1))


def main(n: int) -> list[int]:
    return [sum(ack(2, i % 200) for i in range(n))]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
