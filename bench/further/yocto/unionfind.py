import json
import sys

NODES, LINKS = 2000, 1500


def find(parents: list[int], node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


def unite(parents: list[int], sizes: list[int], a: int, b: int) -> None:
    if a != b:
        small, large = (a, b) if sizes[a] < sizes[b] else (b, a)
        parents[small] = large
        sizes[large] += sizes[small]


def main(n: int) -> list[int]:
    seed, checksum = 1, 0
    for _ in range(n):
        parents, sizes = list(range(NODES)), [1] * NODES
        for _ in range(LINKS):
            seed = seed * 48271 % 2147483647
            a = find(parents, seed % NODES)
            seed = seed * 48271 % 2147483647
            unite(parents, sizes, a, find(parents, seed % NODES))
        parts = sum(parent == node for node, parent in enumerate(parents))
        checksum = (checksum * 31 + parts + sizes[find(parents, 0)]) % 1000003
    return [checksum]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
