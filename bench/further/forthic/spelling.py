import json
import sys
from string import ascii_lowercase

LEXICON = [
    "account", "balance", "calendar", "delivery", "estimate", "forecast", "guarantee", "headline",
    "invoice", "journal", "keyboard", "ledger", "manager", "network", "overdraft", "payment",
    "quarter", "receipt", "schedule", "transfer", "upgrade", "voucher", "warehouse", "yield",
]


class Random:
    def __init__(self, seed: int) -> None:
        self.seed = seed

    def below(self, limit: int) -> int:
        self.seed = self.seed * 48271 % 2147483647
        return self.seed % limit


def misspelt(random: Random) -> str:
    letters = []
    for letter in LEXICON[random.below(24)]:
        slip = ascii_lowercase[random.below(26)]
        letters.append(slip if random.below(4) == 0 else letter)
    del letters[random.below(len(letters))]
    return "".join(letters)


def distance(typed: str, target: str) -> int:
    above = list(range(len(target) + 1))
    for letter in typed:
        row = [above[0] + 1]
        for column, other in enumerate(target):
            row.append(min(above[column + 1] + 1, row[-1] + 1, above[column] + (letter != other)))
        above = row
    return above[-1]


def main(n: int) -> list[int]:
    random = Random(11)
    checksum = edits = 0
    for _ in range(n):
        typed = misspelt(random)
        distances = [distance(typed, target) for target in LEXICON]
        least = min(distances)
        checksum = (checksum * 31 + distances.index(least)) % 1000003
        edits += least
    return [checksum, edits]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
