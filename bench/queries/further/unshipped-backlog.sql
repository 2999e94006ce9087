select day, count(*) as unshipped, sum(price * quantity) as worth, sum(sum(price * quantity)) over (order by day) as backlog
from 'sales.csv' anti join 'shipments.csv' using (id)
group by day
order by day
