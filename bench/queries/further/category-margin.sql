with totals as (
    select category, sum(quantity * price) as revenue, sum(quantity * (price - cost)) as profit
    from 'sales.csv' join 'products.csv' using (product)
    group by category
)
select *, 100 * profit / sum(profit) over () as profit_pct
from totals
order by profit desc
