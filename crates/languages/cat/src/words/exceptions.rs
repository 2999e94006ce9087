//! Throwing and catching values.

use crate::functions::Template;
use catena_engine::{Assembler, Body, Machine, native, step, words};
use catena_values::{Cause, Fault, List, Result, Value};

words! {
    pub(crate) static TOPIC = "Exceptions";

    /// Runs a function. If it throws, the stack is put back and a handler runs on the thrown value.
    "try" "('A ('A -> 'B) ('A var -> 'B) ~> 'B)", "1 [pop 7 throw] [inc] try" => "1 8", Body::template(try_with_handler);
    /// As `try`, in both modes.
    "try_catch" "('A ('A -> 'B) ('A var -> 'B) ~> 'B)", "[5] [inc] try_catch" => "5", Body::template(try_with_handler);
    /// Throws a value to the nearest `try`.
    "throw" "('A var ~> 'B)", "[\"no\" throw] [] try" => "\"no\"", native!(|value| throw_if(true, value));
    /// Throws a value if a bool is true.
    "throw_if" "(bool var ~> )", "[true 7 throw_if] [] try" => "7", native!(throw_if);
    /// Throws `"assertion failed"` if a bool is false.
    "assert" "(bool ~> )", "[false assert] [] try" => "\"assertion failed\"", native!(|holds: bool| throw_if(!holds, "assertion failed".into()));
    /// Ends the run with an error that gives the number.
    "halt" "('A int ~> 'B)", "1 1 eq [0] [3 halt] if" => "0",
        native!(|code: i64| Err::<(), _>(Fault::new(format!("the program halted with code {code}"))));
}

pub(super) fn throw(value: impl Into<Value>) -> Fault {
    Fault::of(Cause::Thrown(value.into()))
}

fn throw_if(throws: bool, value: Value) -> Result<()> {
    if throws { Err(throw(value)) } else { Ok(()) }
}

fn try_with_handler(code: &mut Assembler) {
    let handler = code.hold_function();
    let catch = |_: &mut Machine, fault: &Fault| {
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
    code.word(step!(native!(|machine: &mut Machine| List::from_slice(machine.stack.as_slice()))));
    let snapshot = code.hold();
    code.local(operand);
    code.attempt(
        catch,
        body,
        |_| {},
        |code| {
            code.take_local(snapshot);
            code.word(step!(native!(restore)));
            handle(code);
        },
    );
    code.release(operand);
}

fn restore(machine: &mut Machine, caught: Value, snapshot: List) -> Result<Value> {
    machine.stack.truncate(0);
    machine.stack.extend(snapshot.into_iter()).map(|()| caught)
}
