select store, strftime(day, '%Y-%m') as month, count(*) as orders, count(distinct customer) as customers,
       avg(price * quantity) as avg_order
from 'sales.csv'
where day >= date '2024-01-01'
group by all
