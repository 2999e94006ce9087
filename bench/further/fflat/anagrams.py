import json
import sys


def spell(seed: int) -> str:
    return "".join("aeilnrst"[seed // 8**place % 8] for place in range(1, seed % 3 + 4))


def make_text(seed: int) -> str:
    words = []
    for _ in range(500):
        seed = seed * 48271 % 2147483647
        words.append(spell(seed))
    return " ".join(words)


def families(text: str) -> list[list[str]]:
    groups: dict[str, list[str]] = {}
    for word in text.split(" "):
        known = groups.setdefault("".join(sorted(word)), [])
        if word not in known:
            known.append(word)
    return [group for group in groups.values() if len(group) > 1]


def score(groups: list[list[str]]) -> int:
    return len(groups) + max(map(len, groups)) + sum(len(group[0]) for group in groups)


def main(n: int) -> list[int]:
    checksum = 0
    for seed in range(1, n + 1):
        checksum = (checksum * 31 + score(families(make_text(seed)))) % 1000003
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
