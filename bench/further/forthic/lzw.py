import json
import sys

ALPHABET = " abcdefghijklmnopqrstuvwxyz"
WORDS = [
    "the", "quick", "brown", "fox", "jumps", "over", "a", "lazy",
    "dog", "and", "then", "runs", "back", "to", "its", "den",
]


def pack(message: str) -> list[int]:
    table = {char: code for code, char in enumerate(ALPHABET)}
    phrase = ""
    codes = []
    for char in message:
        longer = phrase + char
        if longer in table:
            phrase = longer
        else:
            codes.append(table[phrase])
            table[longer] = len(table)
            phrase = char
    codes.append(table[phrase])
    return codes


def restore(codes: list[int]) -> str:
    phrases = list(ALPHABET)
    previous = phrases[codes[0]]
    parts = [previous]
    for code in codes[1:]:
        entry = phrases[code] if code < len(phrases) else previous + previous[0]
        phrases.append(previous + entry[0])
        parts.append(entry)
        previous = entry
    return "".join(parts)


def main(n: int) -> list[int]:
    seed, checksum, packed, intact = 5, 0, 0, 0
    for _ in range(n):
        words = []
        for _ in range(400):
            seed = seed * 48271 % 2147483647
            words.append(WORDS[seed % 16])
        message = " ".join(words)
        codes = pack(message)
        packed += len(codes)
        intact += restore(codes) == message
        checksum = (checksum * 31 + sum(codes)) % 1000003
    return [checksum, packed, intact]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
