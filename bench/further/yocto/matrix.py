import json
import sys

Matrix = list[list[int]]
SIZE = 16


def multiply(rows: Matrix, columns: Matrix) -> Matrix:
    return [[sum(a * b for a, b in zip(row, column)) % 1009 for column in columns] for row in rows]


def main(n: int) -> list[int]:
    rows = [[int(i == j) for j in range(SIZE)] for i in range(SIZE)]
    columns = [[((i + j) ** 2 + 7 * j + (i * j) ** 3) % 101 for i in range(SIZE)] for j in range(SIZE)]
    for _ in range(n):
        rows = multiply(rows, columns)
    checksum = 0
    for row in rows:
        for cell in row:
            checksum = (checksum * 31 + cell) % 1000003
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
