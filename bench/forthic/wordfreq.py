import json
import sys
from collections import defaultdict

SYLLABLES = "ka Lo mi Ten su ra Vo ne pi dor Al be cu".split(" ")
ENDINGS = [" ", " ", ", ", " ", " ", ". ", "\n"]


def randoms(x: int, count: int) -> list[int]:
    return [x] + [x := x * 48271 % 2147483647 for _ in range(count)]


def digest(numbers: list[int]) -> int:
    total = 0
    for x in numbers:
        total = (total * 31 + x) % 1000000007
    return total


def main(n: int) -> list[object]:
    text = "".join(
        f"{SYLLABLES[r % 101 % 13]}{SYLLABLES[r % 17 % 13]}{SYLLABLES[r % 5 % 13]}{ENDINGS[r % 7]}"
        for r in randoms(4242, n)
    )
    words = [word for line in text.split("\n") for word in line.strip().split(" ")]
    words = [word.replace(",", "").replace(".", "").lower() for word in words]
    groups = defaultdict(list)
    for word in words:
        if word:
            groups[word].append(word)
    ranked = sorted((word, len(group)) for word, group in groups.items())
    ranked.sort(key=lambda pair: -pair[1])
    return [":".join(map(str, ranked[0])), digest([len(word) * count for word, count in ranked])]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
