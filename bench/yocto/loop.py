import json
import sys


def main(n: int) -> list[object]:
    checksum, w = 0, 1
    for i in range(n):
        w = (w * 75 + i + 74) % 65537
        checksum = (checksum + (w // 3 if w % 2 else i % 7 * w)) % 1000003
    return [checksum, w]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
