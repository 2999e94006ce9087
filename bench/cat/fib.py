import json
import sys


def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def main(n: int) -> list[int]:
    return [fib(n)]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
