import json
import sys


def fib(n: int) -> int:
    return fib(n - 1) + fib(n - 2) if n > 1 else n


def main(n: int) -> list[object]:
    return [fib(n)]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
