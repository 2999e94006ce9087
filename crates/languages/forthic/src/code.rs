//! Strings and lambdas as code, and errors as values.

use crate::compiler;
use crate::dictionary::{self, Context, Dictionary};
use catena_engine::code::Catcher;
use catena_engine::code::TextCache;
use catena_engine::{Assembler, Body, Code, Machine, Quotation, Word, native, step};
use catena_values::List;
use catena_values::{Cause, Fault, Object, Result, Source, Text, Value};
use std::rc::Rc;

/// `code →` Runs a string or a lambda.
pub(crate) static RUN: Word = Word::step(Body::run(resolve));

pub(crate) struct Lambda(pub Quotation);

impl Object for Lambda {
    fn kind(&self) -> &'static str {
        "lambda"
    }

    fn held_values(&self) -> Option<&[Value]> {
        self.0.held_values()
    }
}

/// An error that was caught.
pub(crate) struct Caught(pub Fault);

impl Object for Caught {
    fn kind(&self) -> &'static str {
        "error"
    }

    fn held_values(&self) -> Option<&[Value]> {
        let is_only_words = matches!(self.0.cause, Cause::Message(_)) && self.0.misspelt.is_none();
        is_only_words.then_some(&[])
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
/// and `on_error` finds what `catch` makes of the error on top of whatever stack was left.
pub(crate) fn attempt(
    code: &mut Assembler,
    catch: Catcher,
    body: impl FnOnce(&mut Assembler),
    on_success: impl FnOnce(&mut Assembler),
    on_error: impl FnOnce(&mut Assembler),
) {
    code.word(step!(native!(save_context)));
    let (level, screens, scopes) = (code.hold(), code.hold(), code.hold());
    code.attempt(catch, body, on_success, |code| {
        for slot in [scopes, screens, level] {
            code.local(slot);
        }
        code.word(step!(native!(restore_context)));
        on_error(code);
    });
    code.release(level);
}

fn save_context(context: &mut catena_engine::Context) -> (List, List, i64) {
    let Context { scopes, screens } = context.state::<Dictionary>().context.clone();
    (scopes, screens, context.stack_level())
}

fn restore_context(machine: &mut Machine, scopes: List, screens: List, level: i64) {
    machine.stack.return_to(level);
    dictionary::restore_context(machine, Context { scopes, screens });
}

/// Catches an error for a program to look at.
pub(crate) fn catch(machine: &mut Machine, fault: &mut Fault) -> Option<Value> {
    machine.describe(fault);
    if let Cause::Underflow { .. } = fault.cause {
        // The word took all that there was. If the error is raised again, it must not do so twice.
        machine.stack.truncate(0);
        fault.cause = Cause::Message(fault.to_string());
    }
    Some(Value::object(Caught(fault.clone())))
}

/// Catches an error that will be raised again, and so needs its trace.
pub(crate) fn catch_for_now(machine: &mut Machine, fault: &mut Fault) -> Option<Value> {
    machine.locate(fault);
    catch(machine, fault)
}
