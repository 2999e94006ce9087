import json
import sys


def main(n: int) -> list[int]:
    total = 0
    for number in range(n):
        while number:
            total += number % 10
            number //= 10
    return [total]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
