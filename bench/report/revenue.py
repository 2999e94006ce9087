import csv
import json
import sys

totals: dict[str, int] = {}
with open(sys.argv[1], newline="", encoding="utf-8") as file:
    orders = csv.DictReader(file) if sys.argv[1].endswith(".csv") else map(json.loads, file)
    for order in orders:
        if order["status"] == "paid":
            amount = int(order["quantity"]) * int(order["cents"])
            totals[order["region"]] = totals.get(order["region"], 0) + amount
print(json.dumps([totals]))
