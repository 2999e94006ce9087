//! Words that take part of a container by position.

use crate::kernels;
use crate::number::Number;
use crate::operands::{Container, Integer};
use crate::order;
use catena_engine::Context;
use catena_engine::Lanewise;
use catena_engine::code::{Access, End};
use catena_engine::{Operand, native, words};
use catena_values::{Fault, List, Record, Result, Value, number};

words! {
    pub(crate) static TOPIC = "Parts of containers";

    /// The item at an index, or a record's value at that place among its sorted keys. NULL if there is none.
    "NTH" "container n -- item", "['a' 'b'] 1 NTH" => "'b'", native!(nth).accesses(&[Access::Item(End::Front).case()]).pure()
        .on_tables(2, kernels::arrays::nth).lanewise(Lanewise::Takes(2));
    /// The last item, or the value of a record's greatest key. NULL if there is none.
    "LAST" "container -- item", "[1 2 3] LAST" => "3", native!(last).accesses(&[Access::EndItem(End::Back).case()])
        .on_tables(1, kernels::arrays::last);
    /// The items from one position to another, both included, up or down. Negative ones count from the end.
    "SLICE" "container start end -- container", "[10 20 30 40] -1 1 SLICE" => "[40 30 20]", native!(slice)
        .on_tables(3, kernels::arrays::slice).lanewise(Lanewise::Takes(3));
    /// Splits off the first items, and leaves them above the rest.
    "TAKE" "container n -- rest taken", "[1 2 3] 1 TAKE" => "[2 3] [1]", native!(take).on_tables(2, kernels::arrays::take);
    /// Leaves out the first items.
    "DROP" "container n -- rest", "[1 2 3] 1 DROP" => "[2 3]",
        native!(|context: &mut Context, container, count| take(context, container, count).map(|(rest, _)| rest))
            .accesses(&[Access::Skip(End::Front).case()]).on_tables(2, kernels::arrays::drop).lanewise(Lanewise::Takes(2));
    /// Cuts a container into pieces of at most this size.
    "GROUPS-OF" "container n -- groups", "[1 2 3] 2 GROUPS-OF" => "[[1 2] [3]]", native!(groups_of);
}

/// The positions of a record's entries in the order in which `NTH` and `SLICE` count them.
fn counting_order(context: &Context, record: &Record) -> Result<Vec<usize>> {
    if context.compat() { Ok((0..record.len()).collect()) } else { order::by_keys(record) }
}

fn nth(context: &mut Context, container: Container, index: Option<Integer>) -> Result<Option<Value>> {
    let index = index.and_then(|Integer(index)| usize::try_from(index).ok()).filter(|index| *index < container.len());
    let Some(index) = index else { return Ok(None) };
    Ok(Some(match &container {
        Container::Array(items) => items.item(index).unwrap_or_default(),
        Container::Record(record) => record.values()[counting_order(context, record)?[index]].clone(),
    }))
}

fn last(container: Container) -> Result<Option<Value>> {
    Ok(match &container {
        Container::Array(items) => items.last().cloned(),
        Container::Record(record) => order::by_keys(record)?.last().map(|position| record.values()[*position].clone()),
    })
}

/// A bound of a slice: any number, truncated.
struct Bound(i64);

impl Operand for Bound {
    fn from_value(value: Value) -> Result<Bound> {
        let whole = match Number::expect(&value)? {
            Number::Float(float) => number::truncate(float).ok_or_else(|| Fault::wanted("a finite bound", &value))?,
            _ => value,
        };
        // Far enough out for any list, and near enough that no sum of bounds overflows.
        Ok(Bound(Integer::of(&whole)?.0.clamp(-(1 << 60), 1 << 60)))
    }
}

fn slice(context: &mut Context, container: Container, Bound(start): Bound, Bound(end): Bound) -> Result<Value> {
    let length = container.len() as i64;
    let [start, end] = [start, end].map(|bound| if bound < 0 { bound + length } else { bound });
    let is_inside = |position: i64| (0..length).contains(&position);
    match &container {
        _ if length == 0 => Ok(container.into()),
        Container::Array(items) if start <= end && is_inside(start) && is_inside(end) => {
            Ok(items.part(start as usize..end as usize + 1).into())
        }
        Container::Array(items) => {
            let steps = usize::from(!is_inside(start))..start.abs_diff(end) as usize + 1;
            let item = |step: usize| items.get(usize::try_from(start + (end - start).signum() * step as i64).ok()?);
            List::collect(steps.map(item)).map(Value::from)
        }
        Container::Record(record) => {
            let positions = counting_order(context, record)?;
            let inside = start.min(end).clamp(0, length) as usize..(start.max(end) + 1).clamp(0, length) as usize;
            let chosen = positions[inside].iter().copied();
            if start <= end { container.pick(chosen) } else { container.pick(chosen.rev()) }
        }
    }
}

fn take(context: &mut Context, container: Container, Integer(count): Integer) -> Result<(Value, Value)> {
    let length = container.len();
    let cut = if count < 0 { count + length as i64 } else { count }.clamp(0, length as i64) as usize;
    let record = match &container {
        Container::Array(items) => return Ok((items.part(cut..length).into(), items.part(0..cut).into())),
        Container::Record(record) => record,
    };
    let part = |positions: &[usize]| {
        if context.compat() {
            List::collect(positions.iter().map(|position| &record.values()[*position])).map(Value::from)
        } else {
            container.pick(positions.iter().copied())
        }
    };
    let positions = order::by_keys(record)?;
    Ok((part(&positions[cut..])?, part(&positions[..cut])?))
}

fn groups_of(container: Container, size: Integer) -> Result<List> {
    if size.count() == 0 {
        return Err(Fault::wanted("a size above 0", &size.0.into()));
    }
    let length = container.len();
    let starts = (0..length).step_by(size.count());
    List::try_collect(starts.map(|start| container.pick(start..length.min(start.saturating_add(size.count())))))
}
