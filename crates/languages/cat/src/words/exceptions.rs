//! Throwing and catching values.

use crate::functions::Template;
use crate::values::TRUTH;
use catena_engine::Context;
use catena_engine::{Assembler, Body, Machine, native, step, words};
use catena_values::{Cause, Fault, Value};

words! {
    pub(crate) static TOPIC = "Exceptions";

    /// Runs a function. If it throws, the stack is put back and a handler runs on the thrown value.
    "try" "('A ('A -> 'B) ('A var -> 'B) ~> 'B)", "1 [pop 7 throw] [inc] try" => "1 8", Body::template(try_with_handler);
    /// As `try`, in both modes.
    "try_catch" "('A ('A -> 'B) ('A var -> 'B) ~> 'B)", "[5] [inc] try_catch" => "5", Body::template(try_with_handler);
    /// Throws a value to the nearest `try`.
    "throw" "('A var ~> 'B)", "[\"no\" throw] [] try" => "\"no\"", native!(|value: Value| Err::<(), _>(throw(value)));
    /// Throws a value if a bool is true.
    "throw_if" "(bool var ~> )", "[true 7 throw_if] [] try" => "7", Body::template(throw_if);
    /// Throws `"assertion failed"` if a bool is false.
    "assert" "(bool ~> )", "[false assert] [] try" => "\"assertion failed\"", native!(|holds: bool| if holds { Ok(()) } else { Err(throw("assertion failed")) });
    /// Ends the run with an error that gives the number.
    "halt" "('A int ~> 'B)", "1 1 eq [0] [3 halt] if" => "0",
        native!(|code: i64| Err::<(), _>(Fault::new(format!("the program halted with code {code}"))));
}

pub(super) fn throw(value: impl Into<Value>) -> Fault {
    Fault::of(Cause::Thrown(value.into()))
}

fn throw_if(code: &mut Assembler) {
    code.need(2);
    let value = code.hold();
    code.when(&TRUTH, |code| {
        code.local(value);
        code.words("throw");
    });
    code.release(value);
}

fn try_with_handler(code: &mut Assembler) {
    let handler = code.hold_function();
    let catch = |_: &mut Machine, fault: &mut Fault| {
        if let Cause::Thrown(value) = &fault.cause { Some(value.clone()) } else { None }
    };
    attempt(code, catch, |code| code.words("apply"), |code| code.apply(handler));
    code.release(handler);
}

/// `operand →` Does `body` on the operand. If that fails, `handle` finds the stack beneath the operand as it
/// was, and on it what `catch` made of the fault.
pub(super) fn attempt(
    code: &mut Assembler,
    catch: catena_engine::code::Catcher,
    body: impl FnOnce(&mut Assembler),
    handle: impl FnOnce(&mut Assembler),
) {
    let operand = code.hold();
    code.word(step!(native!(|machine: &mut Machine| machine.stack.checkpoint())));
    let level = code.hold();
    let body = |code: &mut Assembler| {
        code.local(operand);
        body(code);
    };
    let go_on = |code: &mut Assembler| {
        code.local(level);
        code.word(step!(native!(Context::return_to_level)));
    };
    code.attempt(catch, body, go_on, |code| {
        code.local(level);
        code.word(step!(native!(restore)));
        handle(code);
    });
    code.release(operand);
}

fn restore(machine: &mut Machine, caught: Value, level: i64) -> Value {
    machine.stack.restore(level);
    caught
}
