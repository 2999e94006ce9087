with visits as (
    select distinct customer, day from 'sales.csv'
), gaps as (
    select lead(day) over w - day as gap
    from visits
    window w as (partition by customer order by day)
    qualify row_number() over w = 1
)
select case when gap <= 7 then 'within a week' when gap <= 30 then 'within a month' when gap <= 90 then 'within a quarter'
            when gap <= 365 then 'within a year' else 'over a year' end as band,
       count(*) as customers
from gaps
where gap is not null
group by band
