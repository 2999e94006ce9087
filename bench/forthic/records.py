import json
import sys
from typing import Any

STATUSES = ["open", "paid", "shipped", "returned", "lost"]


def randoms(x: int, count: int) -> list[int]:
    return [x] + [x := x * 48271 % 2147483647 for _ in range(count)]


def digest(numbers: list[int]) -> int:
    total = 0
    for x in numbers:
        total = (total * 31 + x) % 1000000007
    return total


def main(n: int) -> list[object]:
    orders: list[dict[str, Any]] = [
        {"id": r, "qty": r % 19 + 1, "price": r % 997, "status": STATUSES[r % 5]} for r in randoms(20210305, n)
    ]
    billed = [order for order in orders if order["status"] in ("paid", "shipped")]
    for order in billed:
        order["total"] = order["qty"] * order["price"]
    large = [order for order in billed if order["total"] > 2000]
    return [len(large), digest([order["total"] for order in large]), sum(order["qty"] for order in orders)]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
