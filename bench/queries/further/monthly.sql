select strftime(day, '%Y-%m') as month, sum(quantity * price) as revenue, count(distinct customer) as buyers
from 'sales.csv'
group by month
order by month
