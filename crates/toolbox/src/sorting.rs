//! Stable sorting by an order that may fail, or be no order at all.

use catena_values::limits::Pace;
use catena_values::threads::unless_stopped;
use catena_values::{List, Result, Value, memory};

/// A sort of more entries must be stoppable.
const LONG: usize = 1 << 21;

/// The positions of `keys` in ascending order, equal keys as they came.
///
/// Keys that are all integers or all strings have their natural order, and `is_less` is not asked.
pub fn sorted_positions(keys: &[Value], mut is_less: impl FnMut(&Value, &Value) -> Result<bool>) -> Result<Vec<u32>> {
    memory::ensure(size_of_val(keys))?;
    if let Some(positions) = of_integers(keys)? {
        return Ok(positions);
    }
    let mut pace = Pace::default();
    if keys.iter().all(|key| key.as_text().is_some()) {
        // The first bytes settle most comparisons without a look at the string.
        let prefix = |key: &Value| {
            let bytes = key.as_str().unwrap_or_default().bytes().chain([0; 8]);
            bytes.take(8).fold(0, |prefix, byte| prefix << 8 | u64::from(byte))
        };
        let mut entries: Vec<(u64, u32)> = sorted(keys.iter().map(prefix).zip(0..).collect())?;
        let text = |(_, position): &(u64, u32)| keys[*position as usize].as_str().unwrap_or_default();
        for ties in entries.chunk_by_mut(|a, b| a.0 == b.0) {
            pace.tick()?;
            if ties.len() == 1 || ties.iter().map(|tie| text(tie).len() + 32).sum::<usize>() < 32 * LONG {
                ties.sort_by_key(text);
                continue;
            }
            let is_less = |a, b| pace.tick().map(|()| text(&ties[a as usize]) < text(&ties[b as usize]));
            let order: Vec<_> =
                merge_sort(ties.len(), is_less)?.into_iter().map(|index| ties[index as usize]).collect();
            ties.copy_from_slice(&order);
        }
        return Ok(entries.into_iter().map(|(_, position)| position).collect());
    }
    merge_sort(keys.len(), |a, b| pace.tick().and_then(|()| is_less(&keys[a as usize], &keys[b as usize])))
}

/// The items at these positions, in that order.
pub fn pick(items: &[Value], positions: &[u32]) -> Result<List> {
    let mut picked = List::new();
    picked.extend(positions.iter().map(|position| items[*position as usize].clone()))?;
    Ok(picked)
}

fn of_integers(keys: &[Value]) -> Result<Option<Vec<u32>>> {
    let numbers = || keys.iter().filter_map(Value::as_int);
    let widen = |(low, high): (i64, i64), key: &Value| key.as_int().map(|key| (low.min(key), high.max(key)));
    let Some((low, high)) = keys.iter().try_fold((i64::MAX, i64::MIN), widen) else { return Ok(None) };
    if high.abs_diff(low) <= u32::MAX.into() {
        // Key and position in one word sort about twice as fast as a pair.
        let packed = sorted(numbers().zip(0..).map(|(key, position)| key.abs_diff(low) << 32 | position).collect())?;
        return Ok(Some(packed.into_iter().map(|entry: u64| entry as u32).collect()));
    }
    Ok(Some(sorted(numbers().zip(0..).collect())?.into_iter().map(|(_, position)| position).collect()))
}

fn sorted<T: Ord + Send + 'static>(mut entries: Vec<T>) -> Result<Vec<T>> {
    let is_long = entries.len() > LONG;
    let sort = move || {
        entries.sort_unstable();
        Ok(entries)
    };
    if is_long { unless_stopped(sort) } else { sort() }
}

/// The standard sorts may panic when the order is inconsistent, as it is with NaN.
fn merge_sort(count: usize, mut is_less: impl FnMut(u32, u32) -> Result<bool>) -> Result<Vec<u32>> {
    let mut runs: Vec<u32> = (0..count as u32).collect();
    let (mut merged, mut width) = (Vec::with_capacity(count), 1);
    while width < count {
        for pair in runs.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
                if is_less(*b, *a)? {
                    merged.push(*b);
                    right = right_rest;
                } else {
                    merged.push(*a);
                    left = left_rest;
                }
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut runs, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(runs)
}
