import json
import sys


def numbers(x: int) -> list[int]:
    return [x] + [x := (x * 75 + 74) % 65537 for _ in range(29)]


def main(n: int) -> list[int]:
    matrix, vector = [numbers(x) for x in numbers(1)], [1] * 30
    for _ in range(n):
        vector = [sum([a * b for a, b in zip(row, vector)]) % 10007 for row in matrix]
    return [sum(vector)]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
