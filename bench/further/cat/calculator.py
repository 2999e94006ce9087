import json
import sys

PRECEDENCE = {"(": 0, "+": 1, "-": 1, "*": 2}


def advance(seed: int) -> int:
    return seed * 48271 % 2147483647


def formula(seed: int, depth: int) -> tuple[int, str]:
    if depth == 0 or seed % 11 == 0:
        return advance(seed), str(seed % 1000)
    after, left = formula(advance(seed), depth - 1)
    after, right = formula(after, depth - 1)
    text = left + (" * ", " - ", " + ")[seed % 3] + right
    return after, f"({text})" if seed % 7 < 3 else text


def tokenize(text: str) -> list[int | str]:
    tokens: list[int | str] = []
    digits = ""
    for ch in text:
        if ch.isdigit():
            digits += ch
            continue
        if digits:
            tokens.append(int(digits))
            digits = ""
        if ch != " ":
            tokens.append(ch)
    if digits:
        tokens.append(int(digits))
    return tokens


def operate(left: int, right: int, op: str) -> int:
    if op == "+":
        return (left + right) % 10007
    if op == "-":
        return (left - right) % 10007
    return left * right % 10007


def unwind(values: list[int], operators: list[str], level: int) -> None:
    while operators and PRECEDENCE[operators[-1]] >= level:
        right, left = values.pop(), values.pop()
        values.append(operate(left, right, operators.pop()))


def evaluate(tokens: list[int | str]) -> int:
    values: list[int] = []
    operators: list[str] = []
    for token in tokens:
        if isinstance(token, int):
            values.append(token)
        elif token == "(":
            operators.append(token)
        elif token == ")":
            unwind(values, operators, 1)
            operators.pop()
        else:
            unwind(values, operators, PRECEDENCE[token])
            operators.append(token)
    unwind(values, operators, 1)
    return values[-1]


def main(n: int) -> list[int]:
    checksum, total, seed = 0, 0, 42
    for _ in range(n):
        seed, text = formula(seed, 5)
        tokens = tokenize(text)
        total += len(tokens)
        checksum = (checksum * 31 + evaluate(tokens)) % 1000003
    return [checksum, total]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
