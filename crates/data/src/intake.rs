//! Gives data the forms that a language has.

use catena_values::limits::Pace;
use catena_values::{Intake, Result, Value};
use std::mem;

/// The items of a list or the values of a record, to change.
pub fn items_mut(container: &mut Value) -> Result<&mut [Value]> {
    if container.as_list().is_some() {
        return container.as_list_mut().map_or(Ok(&mut []), |items| items.as_mut_slice());
    }
    Ok(container.as_record_mut().map_or(&mut [], |record| record.values_mut()))
}

/// The value with all that is in it replaced as the language wishes, at any depth.
pub fn adopt(mut open: Value, intake: Intake) -> Result<Value> {
    let Some(adopt) = intake.adopt else { return Ok(open) };
    let (mut outer, mut position, mut pace) = (Vec::new(), 0, Pace::default());
    loop {
        pace.tick()?;
        if let Some(item) = items_mut(&mut open)?.get_mut(position) {
            let inner = mem::take(item);
            if inner.is_container() {
                outer.push((mem::replace(&mut open, inner), mem::take(&mut position)));
                continue;
            }
            *item = adopt(inner)?;
        } else {
            let Some(resumed) = outer.pop() else { return adopt(open) };
            let done = adopt(open)?;
            (open, position) = resumed;
            items_mut(&mut open)?[position] = done;
        }
        position += 1;
    }
}
