//! Words that run quotations around other values.

use crate::assembly::{Template, composed};
use crate::queue;
use crate::quotations::{self, DELIVER};
use crate::values::{Builtin, WordValue};
use catena_engine::{Assembler, Body, Machine, Slot, Word, native, step, words};
use catena_values::{List, Result, Value};

/// The [`Body`] of a word that takes its operands off the stack and then goes through some steps. Each is
/// named by a letter, `a` being the deepest: in the steps a small letter pushes it, and a capital runs it.
macro_rules! steps {
    ($operands:literal, $steps:literal) => {
        Body::template(|code| $crate::words::combinators::take_steps(code, $operands, $steps))
    };
}
pub(super) use steps;

words! {
    pub(crate) static TOPIC = "Combinators";

    /// Runs a list, an action, or the text of a string or word. Anything else stays.
    "eval" "p -> ...", "[ 1 2 + ] eval '4 dup' eval" => "3 4 4", Body::run(quotations::resolve);
    /// As `eval`.
    "fmap" "p -> ...", "2 [ 1 + ] fmap" => "3", composed!("eval");
    /// Runs two quotations.
    "eval2" "p q -> ...", "[ 1 ] [ 2 ] eval2" => "1 2", steps!(2, "AB");
    /// Runs a quotation beneath a value.
    "dip" "x p -> ... x", "1 9 [ 1 + ] dip" => "2 9", Body::template(queue::dip);
    /// As `dip`, with the value on top.
    "slip" "p x -> ... x", "[ 1 ] 9 slip" => "1 9", composed!("swap dip");
    /// Runs a quotation on a value, and pushes the value again.
    "keep" "x p -> ... x", "4 [ 1 + ] keep" => "5 4", Body::template(keep);
    /// As `keep`.
    "sip" "x p -> ... x", "4 [ dup * ] sip" => "16 4", Body::template(keep);
    /// Runs a quotation, and pushes it again.
    "run" "p -> ... p", "[ 7 ] run" => "7 [ 7 ]", composed!("dup dip");
    /// Runs a quotation beneath two values.
    "dip2" "x y p -> ... x y", "8 9 [ 1 ] dip2" => "1 8 9", steps!(3, "Cab");
    /// As `dip2`.
    "dive" "x y p -> ... x y", "8 9 [ 1 ] dive" => "1 8 9", steps!(3, "Cab");
    /// As `dip`, beneath the top value.
    "dipd" "x p y -> ... x y", "8 [ 1 ] 9 dipd" => "1 8 9", steps!(3, "Bac");
    /// As `slip`, beneath the top value.
    "slipd" "p x y -> ... x y", "[ 1 ] 8 9 slipd" => "1 8 9", steps!(3, "Abc");
    /// As `keep`, beneath the top value.
    "sipd" "x p y -> ... x y", "4 [ 1 + ] 9 sipd" => "5 4 9", steps!(3, "aBac");
    /// As `dip`, and pushes the quotation again.
    "do" "x p -> ... x p", "9 [ 1 ] do" => "1 9 [ 1 ]", steps!(2, "Bab");
    /// Runs a quotation on two values, and pushes them again.
    "keep2" "x y p -> ... x y", "2 3 [ + ] keep2" => "5 2 3", steps!(3, "abCab");
    /// Runs a quotation on a copy of a value.
    "check" "x p -> x ...", "4 [ 3 > ] check" => "4 true", steps!(2, "aaB");
    /// Runs a quotation on itself.
    "m" "p -> ...", "[ ln ] m" => "1", steps!(1, "aA");
    /// Runs two quotations, each on a value.
    "bi" "x p q -> ...", "4 [ 1 + ] [ 2 * ] bi" => "5 8", steps!(3, "aBaC");
    /// Runs three quotations, each on a value.
    "tri" "x p q r -> ...", "4 [ 1 + ] [ 2 * ] [] tri" => "5 8 4", steps!(4, "aBaCaD");
    /// Runs two quotations, each on two values.
    "bi2" "x y p q -> ...", "5 3 [ + ] [ - ] bi2" => "8 2", steps!(4, "abCabD");
    /// Runs one quotation beneath a value and another on it.
    "bi*" "y p q -> ...", "1 5 [ 1 + ] [ 2 * ] bi*" => "2 10", steps!(3, "BaC");
    /// Runs a quotation beneath a value and then on it.
    "bi@" "y p -> ...", "1 5 [ 2 * ] bi@" => "2 10", steps!(2, "BaB");
    /// Whether a value passes either of two tests.
    "either?" "x p q -> flag", "7 [ 0 < ] [ 5 > ] either?" => "true", composed!("bi +");
    /// The list of what a quotation leaves.
    "in" "p -> list", "[ 1 2 + 4 ] in" => "[ 3 4 ]", Body::template(|code| between_brackets(code, 1));
    /// The list of what a quotation makes of a value.
    "appl" "x p -> list", "3 [ dup ] appl" => "[ 3 3 ]", Body::template(|code| between_brackets(code, 2));
    /// Runs a quotation on a list of arguments.
    "." "p arguments -> ...", "-:(9, 4)." => "5", Body::template(call_with_arguments);
    /// Runs a quotation on a value, unless that is null.
    "chain" "x p -> ...", "null [ 1 + ] chain 1 [ 1 + ] chain" => "null 2", Body::template(chain);
    /// Makes a quotation that gets a value beneath its operand, and keeps a sequence for it.
    "with" "x seq p -> seq q", "10 [ 1 2 ] [ - ] with map" => "[ 9 8 ]", native!(with);
    /// Makes a quotation that pushes itself and runs another.
    "y" "p -> r", "3 [ over 0 > [ [ 1 - ] dip eval ] [ drop ] branch ] y eval" => "0", native!(fixed_point);
}

/// `operands →` Holds them, and gives their slots, the deepest operand's first.
pub(super) fn hold_operands(code: &mut Assembler, count: usize) -> Vec<Slot> {
    let mut slots: Vec<Slot> = (0..count).map(|_| code.hold()).collect();
    slots.reverse();
    slots
}

pub(super) fn take_steps(code: &mut Assembler, operands: usize, steps: &str) {
    let slots = hold_operands(code, operands);
    for (position, step) in steps.bytes().enumerate() {
        code.local(slots[usize::from(step.to_ascii_lowercase() - b'a')]);
        if position + 1 == steps.len() {
            code.release(slots[operands - 1]);
        }
        if step.is_ascii_uppercase() {
            code.words("eval");
        }
    }
}

fn keep(code: &mut Assembler) {
    code.hold();
    code.words("dup");
    code.unhold();
    code.words("dip");
}

fn between_brackets(code: &mut Assembler, operands: usize) {
    let slots = hold_operands(code, operands);
    code.words("(");
    if operands == 2 {
        code.local(slots[0]);
        code.word(&DELIVER);
    }
    code.local(slots[operands - 1]);
    code.release(slots[operands - 1]);
    code.words("eval )");
}

fn call_with_arguments(code: &mut Assembler) {
    code.words("swap");
    code.hold();
    code.word(step!(native!(|machine: &mut Machine, arguments: Value| {
        machine.stack.extend(arguments.into_list().unwrap_or_else(|only| List::from([only])).into_iter())
    })));
    code.unhold();
    code.words("eval");
}

fn chain(code: &mut Assembler) {
    let quotation = code.hold();
    code.word(step!(native!(|value: Value| (value.clone(), !value.is_null()))));
    super::control::run_if(code, true, quotation);
}

fn with(value: Value, sequence: Value, quotation: List) -> Result<(Value, List)> {
    Ok((sequence, List::from([value, WordValue::value("swap", None)]).concat(quotation)?))
}

/// The quotation is wrapped in a list, so that it is not run when it is reached.
fn fixed_point(quotation: Value) -> List {
    static AGAIN: Word = Word::step(composed!("first dup y swap eval"));
    List::from([List::from([quotation]).into(), Value::object(Builtin(&AGAIN))])
}
