//! Operators that build lists and take them apart.

use crate::values::Items;
use crate::{number, spreading};
use catena_engine::Context;
use catena_engine::code::{Access, End};
use catena_engine::{Machine, Operand, native, words};
use catena_values::{List, Result, Text, Value};

/// The body of an operator that gives one part of a list, or with `--compat` another.
macro_rules! part {
    ($usual:ident, $compat:ident) => {{
        fn of(context: &Context, value: &Value) -> Option<Value> {
            part(context, value, if context.compat() { Part::$compat } else { Part::$usual })
        }
        native!(|machine: &mut Machine, value: Value| {
            if let Some(part) = of(machine.context(), &value) {
                machine.stack.push(part);
            }
        })
        .quick(|context, [value]| of(context, value))
    }};
}

macro_rules! push {
    ($end:ident) => {
        native!(|context: &mut Context, mut list: List, element| context
            .push(&mut list, End::$end, element)
            .map(|()| list))
        .accesses(&[Access::Push(End::$end).case()])
    };
}

words! {
    pub(crate) static TOPIC = "Lists";

    /// The number of elements of a list. Anything else counts as 1.
    "l" "a → n", "5┅l" => "5", native!(|context: &mut Context, value: Value| {
        value.as_list().map(|list| list.len()).or(value.as_text().filter(|_| context.compat()).map(Text::char_count)).unwrap_or(1)
    }).accesses(&[Access::Length.case()]);
    /// Puts each number or string in a list of its own.
    "L" "a → list", "1L" => "1┅", native!(enlist);
    /// Pushes the elements of a list.
    "ė" "list → …", "3┅ė" => "1 2 3", native!(spill).accesses(&[Access::Spread(End::Front).case()]);
    /// The first element. Anything but a list that has one is only dropped.
    "ḣ" "list → a", "3┅ḣ" => "1", part!(First, First).accesses(&[Access::EndItem(End::Front).case()]);
    /// All but the first element.
    "ṫ" "list → list", "3…ṫ" => "2┅", part!(AllButFirst, AllButFirst).accesses(&[Access::Rest(End::Front).case()]);
    /// The last element.
    "ḥ" "list → a", "3┅ḥ" => "3",
        part!(Last, AllButLast);
    /// All but the last element.
    "ṭ" "list → list", "3┅ṭ" => "2┅",
        part!(AllButLast, Last);
    /// Reverses a list, or gives the reciprocal of a number.
    "ḷ" "a → b", "2ḷ2┅ḷḣ" => "½2", native!(invert);
    /// Adds a first element.
    "ȧ" "list a → list", "2┅0ȧ" => "3…", push!(Front);
    /// Adds a last element.
    "ạ" "list a → list", "2┅3ạ" => "3┅", push!(Back);
}

#[inline]
fn enlist(value: Value) -> Result<Value> {
    let alone = |leaf| Ok(List::from([leaf]).into());
    if value.as_list().is_some() { spreading::map(value, 0, alone) } else { alone(value) }
}

fn spill(machine: &mut Machine, value: Value) -> Result<()> {
    let keeps_whole = value.as_text().is_some() && !machine.settings.compat;
    machine.stack.extend(if keeps_whole { List::from([value]) } else { Items::from_value(value)?.0 }.into_iter())
}

#[derive(Clone, Copy)]
enum Part {
    First,
    Last,
    AllButFirst,
    AllButLast,
}

fn part(context: &Context, value: &Value, part: Part) -> Option<Value> {
    let string = value.as_text().filter(|_| context.compat());
    let length = value.as_list().map(List::len).or(string.map(Text::char_count))?;
    let (range, is_element) = match part {
        Part::First => (0..1, true),
        Part::Last => (length.saturating_sub(1)..length, true),
        Part::AllButFirst => (1..length, false),
        Part::AllButLast => (0..length.saturating_sub(1), false),
    };
    match value.as_list() {
        _ if length == 0 && (is_element || context.compat()) => None,
        Some(list) if is_element => list.item(range.start),
        Some(list) => Some(list.part(range).into()),
        None => string?.part(range).map(Value::from),
    }
}

fn invert(context: &mut Context, value: Value) -> Result<Value> {
    match value.into_list() {
        Ok(list) => list.reversed().map(Value::from),
        Err(zero) if zero.as_int() == Some(0) => Ok(Value::int(1)),
        Err(other) if number::is_number(&other) => {
            super::arithmetic::quotient(&Value::int(1), &other, context.compat())
        }
        Err(other) => Ok(other
            .as_str()
            .filter(|_| context.compat())
            .map_or(other.clone(), |text| text.chars().rev().collect::<String>().into())),
    }
}
