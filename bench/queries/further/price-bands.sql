select store,
       count(*) filter (price < 50) as budget,
       count(*) filter (price >= 50 and price < 150) as standard,
       count(*) filter (price >= 150 and price < 350) as premium,
       count(*) filter (price >= 350) as luxury,
       quantile_disc(price, 0.5) as median
from 'sales.csv'
where day between '2023-07-01' and '2023-12-31'
group by store
