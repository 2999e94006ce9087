select store || '-' || id as invoice, customer,
       case when quantity >= 6 then 'bulk' when note like '%coupon%' then 'coupon' else 'none' end as deal,
       quantity * price * (1 - case deal when 'bulk' then 0.10 when 'coupon' then 0.05 else 0 end) as net,
       day + 30 as due
from 'sales.csv'
