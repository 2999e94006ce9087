with words as (
    select unnest(string_split(replace(lower(note), ',', ''), ' ')) as word
    from 'sales.csv'
    where score < 25
)
select word, count(*) as mentions, row_number() over (order by count(*) desc, word) as rank
from words
where word not like '%#%' and word not in ('at', 'about', 'left')
group by word
order by rank limit 15
