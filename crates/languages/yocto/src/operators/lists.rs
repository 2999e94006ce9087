//! Operators that build lists and take them apart.

use crate::values::Items;
use crate::{number, spreading};
use catena_engine::{Machine, Operand, native, words};
use catena_values::{List, Result, Text, Value};

words! {
    pub(crate) static TOPIC = "Lists";

    /// The number of elements of a list. Anything else counts as 1.
    "l" "a → n", "5┅l" => "5", native!(|machine: &mut Machine, value: Value| {
        value.as_list().map(|list| list.len()).or(value.as_text().filter(|_| machine.settings.compat).map(Text::char_count)).unwrap_or(1)
    });
    /// Puts each number or string in a list of its own.
    "L" "a → list", "1L" => "1┅", native!(|value| spreading::map(value, 0, |leaf| Ok(List::from([leaf]).into())));
    /// Pushes the elements of a list.
    "ė" "list → …", "3┅ė" => "1 2 3", native!(spill);
    /// The first element. Anything but a list that has one is only dropped.
    "ḣ" "list → a", "3┅ḣ" => "1", native!(|machine: &mut Machine, value| part(machine, value, Part::First));
    /// All but the first element.
    "ṫ" "list → list", "3…ṫ" => "2┅", native!(|machine: &mut Machine, value| part(machine, value, Part::AllButFirst));
    /// The last element.
    "ḥ" "list → a", "3┅ḥ" => "3",
        native!(|machine: &mut Machine, value| part(machine, value, if machine.settings.compat { Part::AllButLast } else { Part::Last }));
    /// All but the last element.
    "ṭ" "list → list", "3┅ṭ" => "2┅",
        native!(|machine: &mut Machine, value| part(machine, value, if machine.settings.compat { Part::Last } else { Part::AllButLast }));
    /// Reverses a list, or gives the reciprocal of a number.
    "ḷ" "a → b", "2ḷ2┅ḷḣ" => "½2", native!(invert);
    /// Adds a first element.
    "ȧ" "list a → list", "2┅0ȧ" => "3…", native!(|mut list: List, element| list.push_front(element).map(|()| list));
    /// Adds a last element.
    "ạ" "list a → list", "2┅3ạ" => "3┅", native!(|mut list: List, element| list.push(element).map(|()| list));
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

fn part(machine: &mut Machine, value: Value, part: Part) -> Result<()> {
    let string = value.as_text().filter(|_| machine.settings.compat);
    let Some(length) = value.as_list().map(|list| list.len()).or(string.map(Text::char_count)) else { return Ok(()) };
    let (range, is_element) = match part {
        Part::First => (0..1, true),
        Part::Last => (length.saturating_sub(1)..length, true),
        Part::AllButFirst => (1..length, false),
        Part::AllButLast => (0..length.saturating_sub(1), false),
    };
    if length > 0 || !(is_element || machine.settings.compat) {
        machine.stack.push(match value.as_list() {
            Some(list) if is_element => list[range.start].clone(),
            Some(list) => list.part(range).into(),
            None => string.and_then(|string| string.char_range(range)).into(),
        });
    }
    Ok(())
}

fn invert(machine: &mut Machine, value: Value) -> Result<Value> {
    match value.into_list() {
        Ok(list) => list.reversed().map(Value::from),
        Err(zero) if zero.as_int() == Some(0) => Ok(Value::int(1)),
        Err(other) if number::is_number(&other) => {
            super::arithmetic::quotient(&Value::int(1), &other, machine.settings.compat)
        }
        Err(other) => Ok(other
            .as_str()
            .filter(|_| machine.settings.compat)
            .map_or(other.clone(), |text| text.chars().rev().collect::<String>().into())),
    }
}
