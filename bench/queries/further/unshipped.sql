select id as sale, day as ordered, customer, quantity * price as amount
from 'sales.csv' anti join 'shipments.csv' using (id)
order by amount desc, sale desc limit 50
