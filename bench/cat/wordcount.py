import json
import sys
from collections import defaultdict

TEXT = "thecatsatonthematandtheratranatthehatthatthecathadsatonthen"


def words(x: int) -> list[tuple[str, int]]:
    pairs = []
    for _ in range(400):
        x = (x * 75 + 74) % 65537
        start = x % 53
        pairs.append((TEXT[start : start + x % 3 + 2], 1))
    return pairs


def main(n: int) -> list[int]:
    checksum = 1
    for i in range(n):
        groups = defaultdict(list)
        for word, value in reversed(words((checksum + i) % 65537)):
            groups[word].append(value)
        checksum = (checksum * 31 + len(groups.get("the", ()))) % 1000003
        for group in reversed(groups.values()):
            checksum = (checksum * 31 + len(group)) % 1000003
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
