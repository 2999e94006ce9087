import json
import sys


def main(n: int) -> list[object]:
    state, x, y = 31337, 500, 500
    dx = dy = hits = total = 0
    for _ in range(n * 25):
        state = state * 48271 % 2147483647
        dx = (dx + state % 7 - 3 + 50) % 101 - 50
        state = state * 48271 % 2147483647
        dy = (dy + state % 7 - 3 + 50) % 101 - 50
        x += dx
        if x < 0 or x >= 1000:
            hits += 1
        x %= 1000
        y += dy
        if y < 0 or y >= 1000:
            hits += 1
        y %= 1000
        total = (total * 31 + x * 1000 + y) % 1000000007
    return [hits, total]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
