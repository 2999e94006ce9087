import json
import sys


def main(n: int) -> list[int]:
    total = 0
    for number in range(1, n + 1):
        for divisor in range(number, 0, -1):
            if number % divisor == 0:
                total += 1
    return [total]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
