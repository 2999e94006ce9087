import json
import sys
from collections import deque


def main(n: int) -> list[int]:
    queue = deque(range(1, 13))
    for _ in range(n):
        queue.append((queue.popleft() * 31 + 7) % 1009)
    return [sum(queue)]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
