select word, count(*) as uses
from (select unnest(regexp_extract_all(lower(note), '[a-z]+')) as word from 'sales.csv' where score < 40)
group by word
order by uses desc, word
