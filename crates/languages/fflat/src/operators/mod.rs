//! The operators, whose meaning goes by the types of their operands.

mod logic;
mod sequences;

pub(crate) use logic::level;
pub(crate) use sequences::{after, before, item_at, length, slice};

use crate::assembly::composed;
use crate::display::{describe, text};
use crate::maps;
use crate::number::{self, Operation};
use crate::values::{self, EQUALITY, Items, is_action};
use crate::{dates, quotations, regexp, tasks};
use catena_engine::code::{Access, End, Unary};
use catena_engine::code::{Arithmetic, Operands, Operator};
use catena_engine::{Body, Context};
use catena_engine::{Fast, Machine, Operand, native, words};
use catena_values::memory;
use catena_values::{Fault, List, Record, Result, Text, Value, View};
use std::mem;

macro_rules! operator {
    ($operation:ident) => {
        native!(|machine: &mut Machine, a, b| apply(machine, Operation::$operation, a, b))
            .quick(|context, [a, b]| common_case(context, Operation::$operation, a, b))
    };
    ($operation:ident, $fast:ident) => {
        operator!($operation).fast(Fast::Arithmetic(Arithmetic::new(Operator::$fast, Operands::IntegersWithSignedZero)))
    };
}

const SIZE: Body = native!(size).accesses(&[Access::Length.case()]).quick(|_, [value]| length(value).map(Value::from));

words! {
    pub(crate) static TOPIC = "Operators";

    /// Adds numbers, joins lists or strings, merges maps, or is `or`.
    "+" "a b -> c", "0.1 0.2 + [ 1 ] [ 2 ] +" => "0.3 [ 1 2 ]", operator!(Add, Add).accesses(&[Access::Merge.case()]).on_booleans(Operator::Or);
    /// Subtracts numbers or dates, or is `nor`.
    "-" "a b -> c", "5 7 -" => "-2", operator!(Subtract, Subtract);
    /// Multiplies numbers; repeats or joins a sequence, or puts code after each item; or is `and`.
    "*" "a b -> c", "6 7 * [ 1 2 ] '-' *" => "42 '1-2'", operator!(Multiply, Multiply).on_booleans(Operator::And);
    /// Divides numbers, cuts a sequence in two, or splits a string.
    "/" "a b -> ...", "1 8 / 'a b' ' ' /" => "0.125 [ 'a' 'b' ]", operator!(Divide, DivideExactly);
    /// Divides and rounds down, or keeps the part of a sequence before a cut.
    "\\" "a b -> ...", "-7 2 \\ 'stack' 2 \\" => "-4 'st'", operator!(FloorDivide, DivideFloor);
    /// The remainder, or the part of a sequence after a cut.
    "%" "a b -> c", "-7 2 % 'stack' 2 %" => "-1 'ack'", operator!(Remainder, Remainder).accesses(&[Access::Skip(End::Front).case()]);
    /// Raises to a power, or is `xor`.
    "^" "a b -> c", "2 10 ^" => "1024", operator!(Power);
    /// Shifts left, adds an item at the end of a list, or merges maps deeply with the right one winning.
    "<<" "a b -> c", "3 2 << [ 1 ] [ 2 ] <<" => "12 [ 1 [ 2 ] ]", operator!(ShiftLeft).accesses(&[Access::Push(End::Back).case()]);
    /// Shifts right, adds an item at the start of a list, or merges maps deeply with the left one winning.
    ">>" "a b -> c", "12 2 >> 0 [ 1 ] >>" => "3 [ 0 1 ]", operator!(ShiftRight).accesses(&[Access::Push(End::Front).swapped()]).fast(quotations::CURRY);
    /// Negates a number or a truth value, or swaps keys and values.
    "~" "a -> b", "5 ~ { a: 'x' } ~" => "-5 { x: 'a' }", native!(negate).quick(|_, [value]| number::negate(value)?.ok()).fast(Fast::Unary(Unary::Not));
    /// The natural logarithm of a number, or the size of a sequence or map.
    "ln" "a -> n", "1 ln 'abc' ln" => "0 3", SIZE;
    /// As `ln`.
    "length" "a -> n", "[ 7 8 ] length" => "2", SIZE;
    /// The empty value of the same type.
    "empty" "a -> b", "'abc' empty 7 empty" => "'' 0", native!(empty);
    /// As `+`.
    "compose" "a b -> c", "[ 1 ] [ 2 ] compose" => "[ 1 2 ]", composed!("+");
    /// As `+`, with the operands exchanged.
    "prepose" "a b -> c", "[ 1 ] [ 2 ] prepose" => "[ 2 1 ]", composed!("swap +");
}

words! {
    pub(crate) static COMPAT = "Operators";

    /// Divides and rounds towards zero, or keeps the part of a sequence before a cut.
    "\\" "a b -> ...", "-7 2 \\" => "-3", operator!(FloorDivide, DivideTruncating);
}

fn symbol(operation: Operation) -> &'static str {
    match operation {
        Operation::Add => "+",
        Operation::Subtract => "-",
        Operation::Multiply => "*",
        Operation::Divide => "/",
        Operation::FloorDivide => "\\",
        Operation::Remainder => "%",
        Operation::Power => "^",
        Operation::ShiftLeft => "<<",
        Operation::ShiftRight => ">>",
    }
}

/// The cases that have one result and need no machine. In any other, and in one that fails, the operands stay as they are.
#[inline(always)]
fn common_case(context: &mut Context, operation: Operation, a: &mut Value, b: &mut Value) -> Option<Value> {
    use Operation::{Add, FloorDivide, Remainder, ShiftLeft, ShiftRight};
    if let (Add, Some(text), Some(more)) = (operation, a.as_text_mut(), b.as_text()) {
        return text.push(more).ok().map(|()| a.replace(Value::NULL));
    }
    match (operation, a.view(), b.view()) {
        (Add, View::Record(_), View::Record(right)) => {
            context.claim(a);
            memory::or_stop(maps::add(a.as_record_mut()?, right));
        }
        (Add, View::List(left), View::List(right)) if left.len() + right.len() <= List::MAX_LEN => {
            let [left, right] = [a, b].map(|list| mem::take(list).into_list().unwrap_or_default());
            return Some(memory::or_stop(context.concat(left, right)).into());
        }
        (ShiftRight, _, View::List(_)) => {
            context.push(b.as_list_mut()?, End::Front, a.clone()).ok()?;
            return Some(mem::take(b));
        }
        (Add | ShiftLeft, View::List(_), _) => context.push(a.as_list_mut()?, End::Back, b.clone()).ok()?,
        (FloorDivide, View::List(_) | View::Text(_), View::Int(at)) => return before(a, at).ok(),
        (Remainder, View::List(_) | View::Text(_), View::Int(at)) => return after(a, at).ok(),
        (_, View::Bool(_), View::Bool(_)) => return logic::apply(operation, a, b),
        (_, View::List(_) | View::Text(_) | View::Record(_), _) | (_, _, View::List(_)) => return None,
        _ => return number::compute(context, operation, a, b)?.ok(),
    }
    Some(a.replace(Value::NULL))
}

#[inline(always)]
fn apply(machine: &mut Machine, operation: Operation, mut a: Value, mut b: Value) -> Result<()> {
    if let (Operation::Divide, Some(_), Some(at)) = (operation, a.as_text(), b.as_int()) {
        machine.stack.push(before(&a, at)?);
        machine.stack.push(after(&a, at)?);
        return Ok(());
    }
    let Some(result) = common_case(machine.context(), operation, &mut a, &mut b) else {
        return apply_by_kind(machine, operation, a, b);
    };
    machine.stack.push(result);
    Ok(())
}

fn apply_by_kind(machine: &mut Machine, operation: Operation, a: Value, b: Value) -> Result<()> {
    let result = match a.view() {
        View::Record(_) => return apply_to_others(machine, operation, a, b),
        View::List(_) | View::Text(_) => return sequences::apply(machine, operation, a, b),
        _ if b.as_list().is_none()
            && let Some(result) = number::compute(machine.context(), operation, &a, &b) =>
        {
            result?
        }
        _ => return apply_to_others(machine, operation, a, b),
    };
    machine.stack.push(result);
    Ok(())
}

fn apply_to_others(machine: &mut Machine, operation: Operation, a: Value, b: Value) -> Result<()> {
    use Operation::{Add, Divide, Multiply, ShiftLeft, ShiftRight, Subtract};
    let result = match (operation, b.as_list()) {
        (ShiftRight, Some(_)) => return sequences::apply(machine, operation, a, b),
        (Add, Some(_)) if is_action(&a) => return sequences::apply(machine, ShiftRight, a, b),
        (Add | Multiply | Divide | ShiftLeft | ShiftRight, _) if tasks::is_future(&a) => {
            return tasks::then(machine, a, &[b], &[symbol(operation)]);
        }
        (ShiftRight, _) if is_action(&a) && is_action(&b) => List::from([a, b]).into(),
        (Add, _) if number::is_real(&a) && b.as_text().is_some() => {
            return sequences::apply(machine, Add, text(&a)?.into(), b);
        }
        (Add | Subtract, _) if dates::is_date(&a) || dates::is_date(&b) => with_date(machine, operation, &a, &b)?,
        (Multiply | ShiftLeft | ShiftRight, _)
            if a.as_record().is_some()
                && let Some(right) = b.as_record() =>
        {
            maps::combine(operation, Record::from_value(a)?, right)?.into()
        }
        _ if let Some(result) = logic::apply(operation, &a, &b) => result,
        _ => regexp::combine(machine, symbol(operation), &a, &b).ok_or_else(|| mismatch(&a, &b))??,
    };
    machine.stack.push(result);
    Ok(())
}

fn mismatch(a: &Value, b: &Value) -> Fault {
    Fault::wanted(format!("an operand that it can use after {}", describe(a)), b)
}

fn with_date(machine: &mut Machine, operation: Operation, a: &Value, b: &Value) -> Result<Value> {
    let (first, second) = (dates::as_number(a), dates::as_number(b));
    let are_both_dates = dates::is_date(a) && dates::is_date(b);
    if !number::is_real(&first) || !number::is_real(&second) || (are_both_dates && symbol(operation) == "+") {
        return Err(mismatch(a, b));
    }
    // Whole milliseconds stay exact at any precision.
    let exact = first
        .as_int()
        .zip(second.as_int())
        .and_then(|(a, b)| if symbol(operation) == "+" { a.checked_add(b) } else { a.checked_sub(b) });
    let result =
        exact.map(|whole| Ok(whole.into())).or_else(|| number::compute(machine.context(), operation, &first, &second));
    let result = result.ok_or_else(|| mismatch(a, b))??;
    if dates::is_date(b) { Ok(result) } else { dates::from_number(machine, &result) }
}

fn negate(machine: &mut Machine, value: Value) -> Result<Value> {
    if let Some(negated) = number::negate(&value) {
        return negated;
    }
    let (keys, items) = match value.view() {
        View::Null => return Ok(value),
        View::Bool(flag) => return Ok((!flag).into()),
        View::Record(map) => (map.keys().clone(), List::from_slice(map.values())?),
        View::List(_) | View::Text(_) => (maps::keys(value.clone())?, Items::from_value(value)?.0),
        _ if regexp::is_regexp(&value) => return regexp::negated(machine, &value),
        _ if is_action(&value) || dates::is_date(&value) || values::symbol_name(&value).is_some() => {
            return Ok(Value::NULL);
        }
        _ => return Err(Fault::wanted("something that has an opposite", &value)),
    };
    let mut inverted = Record::dictionary();
    items.iter().zip(keys).try_for_each(|(item, key)| inverted.insert(text(item)?.into(), key, EQUALITY))?;
    Ok(inverted.into())
}

fn size(machine: &mut Machine, value: Value) -> Result<Value> {
    match length(&value) {
        Some(length) => Ok(length.into()),
        None if number::is_nan(&value) => Ok(if machine.settings.compat { value } else { Value::int(0) }),
        None => number::ln(machine, &value).unwrap_or(Ok(Value::int(0))),
    }
}

fn empty(value: Value) -> Result<Value> {
    match value.view() {
        View::Null | View::Bool(_) => Ok(Value::NULL),
        View::Text(_) => Ok(Text::default().into()),
        View::List(_) => Ok(List::new().into()),
        View::Record(_) => Ok(Record::default().into()),
        _ if number::is_number(&value) => Ok(Value::int(0)),
        _ if regexp::is_regexp(&value) => regexp::empty(),
        _ => Err(Fault::wanted("something that can be empty", &value)),
    }
}
