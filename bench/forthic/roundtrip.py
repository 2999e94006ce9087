import csv
import io
import json
import sys
from operator import itemgetter
from typing import Any

Row = dict[str, Any]

NOTES = ["plain", 'say "hi"', "café", "tab\tbed", "two\nlines"]
HEADER = ["id", "name", "score", "note"]


def via_json(items: list[Row]) -> Any:
    return json.loads(json.dumps(items))


def via_tsv(items: list[Row]) -> list[Row]:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(HEADER)
    writer.writerows(map(itemgetter(*HEADER), items))
    text.seek(0)
    header, *rows = csv.reader(text, delimiter="\t")
    return [dict(zip(header, row)) for row in rows]


def weight(item: Row) -> int:
    return int(item["id"]) + int(float(item["score"]) * 8) + len(item["name"]) + len(item["note"])


def main(n: int) -> list[object]:
    checksum, state = 0, 99
    for _ in range(n):
        randoms = [state := state * 48271 % 2147483647 for _ in range(50)]
        items = [{"id": r, "name": f"item-{r % 1000}", "score": r % 4001 / 8, "note": NOTES[r % 5]} for r in randoms]
        items = via_tsv(via_json(via_tsv(via_json(items))))
        checksum = (checksum * 31 + sum(map(weight, items)) + len(json.dumps(items))) % 1000000007
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
