import json
import sys


def iterations(cr: float, ci: float) -> int:
    zr = zi = 0.0
    count = 0
    while count < 100 and zr * zr + zi * zi <= 4.0:
        zr, zi = zr * zr - zi * zi + cr, zr * zi * 2.0 + ci
        count += 1
    return count


def main(n: int) -> list[int]:
    total = 0
    for y in range(n):
        for x in range(n):
            total += iterations(x * 3.0 / n - 2.0, y * 2.0 / n - 1.0)
    return [total]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
