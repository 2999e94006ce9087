import json
import sys


def is_prime(n: int) -> bool:
    """Miller-Rabin, exact below 2**32."""
    if n < 2:
        return False
    for p in (2, 3, 5, 7, 11, 13, 61):
        if n % p == 0:
            return n == p
    odd, twos = n - 1, 0
    while odd % 2 == 0:
        odd //= 2
        twos += 1
    for base in (2, 7, 61):
        x = pow(base, odd, n)
        if x == 1:
            continue
        for _ in range(twos):
            if x == n - 1:
                break
            x = x * x % n
        else:
            return False
    return True


def main(n: int) -> list[object]:
    checksum = 0
    for i in range(n):
        w = i % 500 * 2000 + i % 7 * 2
        block = [k * 2 + 1 + w for k in range(1000)]
        primes = [p for p in block if is_prime(p)]
        primes = [p for p in primes if p % 4 == 1]
        for score in reversed([is_prime(p + 2) + p * p % 1009 for p in primes]):
            checksum = (checksum * 3 + score) % 1000000007
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
