import json
import sys


def numbers(x: int) -> list[int]:
    return [x := (x * 75 + 74) % 65537 for _ in range(300)]


def sort(items: list[int]) -> list[int]:
    if len(items) < 2:
        return items
    pivot = items.pop()
    below = [x for x in items if x < pivot]
    not_below = [x for x in items if x >= pivot]
    return [*sort(below), pivot, *sort(not_below)]


def main(n: int) -> list[int]:
    checksum = 1
    for i in range(n):
        for x in reversed(sort(numbers((checksum + i) % 65537))):
            checksum = (checksum * 31 + x) % 1000003
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
