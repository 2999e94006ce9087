import json
import sys


def numbers(x: int) -> list[int]:
    return [x := (x * 75 + 74) % 65537 for _ in range(500)]


def main(n: int) -> list[int]:
    checksum = 1
    for i in range(n):
        mapped = [x * 3 + 1 for x in numbers((checksum + i) % 65537)]
        kept = [x for x in mapped if x % 7 < 3]
        for x in reversed(kept):
            checksum = (checksum * 31 + x) % 1000003
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
