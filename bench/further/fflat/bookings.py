import json
import sys

Booking = dict[str, int]


def bookings(seed: int) -> list[Booking]:
    items = []
    for _ in range(300):
        seed = seed * 48271 % 2147483647
        start = seed % 10000
        items.append({"start": start, "end": start + seed % 47 + 1, "guests": seed % 7 + 1})
    return items


def merge(xs: list[Booking], ys: list[Booking]) -> list[Booking]:
    done = []
    i = j = 0
    while i < len(xs) and j < len(ys):
        if ys[j]["start"] < xs[i]["start"]:
            done.append(ys[j])
            j += 1
        else:
            done.append(xs[i])
            i += 1
    return done + xs[i:] + ys[j:]


def by_start(items: list[Booking]) -> list[Booking]:
    if len(items) < 2:
        return items
    half = len(items) // 2
    return merge(by_start(items[:half]), by_start(items[half:]))


def joined(a: Booking, b: Booking) -> Booking:
    return a | {"end": max(a["end"], b["end"]), "guests": a["guests"] + b["guests"]}


def sweep(items: list[Booking]) -> list[Booking]:
    spans: list[Booking] = []
    for item in items:
        if spans and item["start"] <= spans[-1]["end"]:
            spans[-1] = joined(spans[-1], item)
        else:
            spans.append(item)
    return spans


def main(n: int) -> list[int]:
    checksum = 0
    for day in range(1, n + 1):
        load = sum((span["end"] - span["start"]) * span["guests"] for span in sweep(by_start(bookings(day))))
        checksum = (checksum * 31 + load) % 1000003
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
