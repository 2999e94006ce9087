import json
import sys
from itertools import cycle
from string import ascii_lowercase, ascii_uppercase, digits

# The first six rows of the code page.
PAGE = f"{digits}{ascii_lowercase} {ascii_uppercase}\n¹²³⁴⁵⁶⁷⁸⁹⁰⁺⁼|&¬⊻=≠<>≤≥_+-*/÷%^!?"
CODE = {char: code for code, char in enumerate(PAGE)}


def shift(text: str, k: int) -> str:
    return "".join([PAGE[CODE[char] + k] for char in text])


def digit_sum(n: int) -> int:
    total = 0
    while n:
        total += n % 10
        n //= 10
    return total


def score(i: int) -> int:
    x = f"{shift(ascii_lowercase, i % 7)}-{i} quick brown fox"
    y = shift("".join(reversed([char for char in x if char not in "aeiou"])), 1)
    codes = sum([CODE[char] for char in y])
    equal = sum([a == b for a, b in zip(x, cycle(y))])
    squares = sum([digit_sum((CODE[a] - CODE[b]) ** 2) for a, b in zip(x, cycle(y))])
    return codes + equal + squares + int(f"z{i}", 36)


def main(n: int) -> list[object]:
    checksum = 0
    for i in range(n):
        checksum = (checksum * 31 + score(i)) % 1000000007
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
