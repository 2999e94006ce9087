"""The queries in Polars' lazy API, each under the name of its files."""

from typing import Callable

import polars as pl
from polars import col


def sales() -> pl.LazyFrame:
    return pl.scan_csv("sales.csv")


def aggregates() -> pl.LazyFrame:
    prices = [col("price").min().alias("lowest"), col("price").max().alias("highest")]
    return sales().group_by("product").agg(pl.len(), col("quantity").sum(), *prices, col("day").max())


def filter_sort() -> pl.LazyFrame:
    large = sales().filter(col("quantity") >= 7, col("price") > 250)
    return large.sort("price", descending=True, maintain_order=True)


def large_join() -> pl.LazyFrame:
    return sales().join(pl.scan_csv("shipments.csv"), on="id").select("id", "store", "price", "carrier", "days")


def pattern() -> pl.LazyFrame:
    is_complaint = col("note").str.contains("(refund|damaged|late).*#[0-9]{4,}")
    return sales().filter(is_complaint).select("id", "customer", "note")


def top_two() -> pl.LazyFrame:
    rank = col("score").rank("ordinal", descending=True).over("customer")
    return sales().filter(rank <= 2).select("customer", "id", "score")


QUERIES: dict[str, Callable[[], pl.LazyFrame]] = {
    "aggregates": aggregates,
    "convert": sales,
    "few-groups": lambda: sales().group_by("store").agg(col("quantity").sum()),
    "filter-sort": filter_sort,
    "large-join": large_join,
    "many-groups": lambda: sales().group_by("customer").agg((col("quantity") * col("price")).sum()),
    "means": lambda: sales().group_by("store").agg(col("quantity", "price", "score").mean()),
    "pattern": pattern,
    "top-two": top_two,
}
