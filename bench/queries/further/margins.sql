select category, sum((price - cost) * quantity) as profit
from 'sales.csv' join 'products.csv' using (product)
group by category
