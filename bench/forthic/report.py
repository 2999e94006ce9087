import json
import sys
from collections import defaultdict
from operator import itemgetter
from typing import Any

Row = dict[str, Any]

STATES = ["new", "active", "blocked", "done"]


def randoms(x: int, count: int) -> list[int]:
    return [x] + [x := x * 48271 % 2147483647 for _ in range(count)]


def digest(numbers: list[int]) -> int:
    total = 0
    for x in numbers:
        total = (total * 31 + x) % 1000000007
    return total


def group_by(records: list[Row], field: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for record in records:
        groups[record[field]].append(record)
    return groups


def row(owner: str, tickets: list[Row]) -> list[Any]:
    points = sum([ticket["points"] for ticket in tickets])
    oldest = sorted(tickets, key=itemgetter("key"))[0]["key"]
    by_state = {state: len(group) for state, group in group_by(tickets, "state").items()}
    return [owner, points, oldest, by_state.get("done", 0)]


def main(n: int) -> list[object]:
    tickets: list[Row] = [
        {"key": r, "owner": f"user{r % 211}", "state": STATES[r % 4], "points": r % 13} for r in randoms(777, n)
    ]
    rows = [row(owner, group) for owner, group in group_by(tickets, "owner").items()]
    rows.sort(key=lambda cells: -cells[1])
    return [
        " ".join(map(str, rows[0])),
        digest([sum(cells[1:]) for cells in rows]),
        digest([ticket["key"] for ticket in sorted(tickets, key=itemgetter("points"))]),
    ]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
