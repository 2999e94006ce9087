import json
import sys
from fractions import Fraction


def digit_sum(n: int) -> int:
    digits = str(n).encode()
    return sum(digits) - ord("0") * len(digits)


def main(n: int) -> list[object]:
    checksum = 0
    for z in range(n):
        product, harmonic = z + 1, Fraction(0)
        for k in range(z + 1, z + 301):
            product *= k
            harmonic += Fraction(1, k)
            checksum += digit_sum(product)
        checksum = (checksum + harmonic * 10**40 // 1) % 1000000007
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
