//! Strings and lambdas as code, and errors as values.

use crate::compiler;
use crate::dictionary::{self, Context, Dictionary};
use catena_engine::code::TextCache;
use catena_engine::{Assembler, Body, Code, Machine, Quotation, Word, native, step};
use catena_values::{Cause, Fault, Object, Result, Source, Text, Value};
use std::rc::Rc;

/// `code →` Runs a string or a lambda.
pub(crate) static RUN: Word = Word::step(Body::run(resolve));

pub(crate) struct Lambda(pub Quotation);

impl Object for Lambda {
    fn kind(&self) -> &'static str {
        "lambda"
    }
}

/// An error that was caught.
pub(crate) struct Caught(pub Fault);

impl Object for Caught {
    fn kind(&self) -> &'static str {
        "error"
    }
}

pub(crate) fn resolve(machine: &mut Machine, code: &Value) -> Result<Quotation> {
    match (code.as_text(), code.as_object()) {
        (Some(text), _) => Ok(compiled(machine, text)?.into()),
        (_, Some(Lambda(quotation))) => Ok(quotation.clone()),
        _ if let Some(foreign) = code.as_object::<Quotation>() => Ok(foreign.clone()),
        _ => Err(Fault::wanted("code (a string or a lambda)", code)),
    }
}

/// The plain code of a string looks its words up as it runs, so one copy serves every module stack.
pub(crate) fn compiled(machine: &mut Machine, text: &Text) -> Result<Rc<Code>> {
    if let Some(code) = machine.state::<TextCache<Rc<Code>>>().get(text) {
        return Ok(code);
    }
    let code = compiler::compile_text(machine, &Source::of_value(text.clone())?);
    machine.state::<TextCache<Rc<Code>>>().insert(text.clone(), code.clone());
    Ok(code)
}

/// Assembles `body` and then `on_success`. If `body` fails, the modules and screens are put back as they were,
/// and `on_error` finds the error on top of whatever stack was left.
pub(crate) fn attempt(
    code: &mut Assembler,
    body: impl FnOnce(&mut Assembler),
    on_success: impl FnOnce(&mut Assembler),
    on_error: impl FnOnce(&mut Assembler),
) {
    code.word(step!(native!(save_context)));
    let context = code.hold();
    code.attempt(catch, body, on_success, |code| {
        code.local(context);
        code.word(step!(native!(restore_context)));
        on_error(code);
    });
    code.release(context);
}

fn save_context(machine: &mut Machine) -> Value {
    Value::object(machine.state::<Dictionary>().context.clone())
}

fn restore_context(machine: &mut Machine, context: Value) {
    dictionary::restore_context(machine, context.as_object::<Context>().cloned().unwrap_or_default());
}

fn catch(machine: &mut Machine, fault: &Fault) -> Option<Value> {
    let mut fault = fault.clone();
    if let Cause::Underflow { .. } = fault.cause {
        // The word took all that there was. If the error is raised again, it must not do so twice.
        machine.stack.truncate(0);
        fault.cause = Cause::Message(fault.to_string());
    }
    Some(Value::object(Caught(fault)))
}
