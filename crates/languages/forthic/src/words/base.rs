//! The stack, variables, and running code.

use crate::code::{self, RUN};
use crate::lexer::flaw_in_name;
use crate::operands::{Array, Integer, TRUTH, is_truthy};
use crate::{compiler, dictionary, text_form};
use catena_engine::{Assembler, Body, Fast, Machine, Operand, Quotation, native, step, words};
use catena_values::{Fault, Result, Text, Value, Variable};
use std::fmt::Write;

words! {
    pub(crate) static TOPIC = "Stack, variables and code";

    /// Drops the top value.
    "POP" "a --", "1 2 POP" => "1", Body::shuffle("a", "");
    /// Copies the top value.
    "DUP" "a -- a a", "7 DUP" => "7 7", Body::shuffle("a", "aa");
    /// Leaves so many copies of a value in all.
    "N-DUP" "a n -- a ...", "0 3 N-DUP" => "0 0 0", native!(duplicate);
    /// Exchanges the top two values.
    "SWAP" "a b -- b a", "1 2 SWAP" => "2 1", Body::shuffle("ab", "ba");
    /// Does nothing.
    "IDENTITY" "--", "[1 2] 'IDENTITY' MAP" => "[1 2]", Body::shuffle("", "");
    /// Pushes the absence of a value.
    "NULL" "-- null", "NULL >STR" => "'None'", native!(|| Value::NULL).pure();
    /// Replaces NULL or the empty string by a default.
    "DEFAULT" "value default -- value", "NULL 5 DEFAULT 0 5 DEFAULT" => "5 0",
        native!(|value: Value, default: Value| if is_blank(&value) { default } else { value }).pure();
    /// Replaces NULL or the empty string by what the code gives.
    "*DEFAULT" "value code -- value", "'' '6 7 *' *DEFAULT" => "42", Body::template(default_from_code);
    /// Makes variables in the current module. A new one holds NULL.
    "VARIABLES" "names --", "['n'] VARIABLES n @" => "NULL", native!(declare);
    /// Sets a variable.
    "!" "value variable --", "['n'] VARIABLES 4 n ! n @" => "4",
        native!(|machine: &mut Machine, to: Value| store(machine, to).map(drop)).fast(Fast::Store { keeps: false });
    /// The value of a variable.
    "@" "variable -- value", "['n'] VARIABLES 4 n ! n @ n @ +" => "8",
        native!(|machine: &mut Machine, from: Variable| machine.variables[from].clone()).fast(Fast::Fetch);
    /// Sets a variable and keeps the value.
    "!@" "value variable -- value", "['n'] VARIABLES 4 n !@ n @" => "4 4", native!(store).fast(Fast::Store { keeps: true });
    /// Sets a variable and keeps the variable.
    "<!" "value variable -- variable", "['n'] VARIABLES 4 n <! @" => "4",
        native!(|machine: &mut Machine, value: Value, to: Variable| {
            machine.variables.set(to, value);
            Value::variable(to)
        });
    /// Runs a string or a lambda. A falsy value does nothing.
    "INTERPRET" "code -- ?", "2 '3 +' INTERPRET" => "5", Body::run(code_or_nothing);
    /// Defines a word that remembers its result, as `@:` does.
    "MEMO" "name code --", "'SIX' '2 3 *' MEMO SIX" => "6", native!(memo);
    /// Stops with an error that lists the stack.
    ".s" "--", "[7] '.s' FOREACH>ERRORS 0 NTH >STR /N SPLIT" => "7 ['Forthic Stack:' '[0]: 7']", Body::raw(dump_stack);
    /// The login name of the user.
    "CURRENT-USER" "-- name", "CURRENT-USER >BOOL" => "TRUE", native!(current_user);
}

/// For a word that takes two operands unless the top one is an array: the other.
#[inline]
pub(super) fn second_operand(machine: &mut Machine) -> Result<Value> {
    machine.stack.pop().map_err(|_| Fault::underflow(2, 1))
}

fn duplicate(machine: &mut Machine, value: Value, count: Integer) -> Result<()> {
    machine.stack.extend(std::iter::repeat_n(value, count.count()))
}

fn is_blank(value: &Value) -> bool {
    value.is_null() || value.as_str() == Some("")
}

fn default_from_code(code: &mut Assembler) {
    code.need(2);
    let default = code.hold();
    code.word(step!(native!(|value: Value| (value.clone(), is_blank(&value))).pure()));
    code.when(&TRUTH, |code| {
        code.word(step!(Body::shuffle("a", "")));
        code.run(default, &RUN);
        code.need(1);
    });
    code.release(default);
}

/// The value is taken apart from the variable, so that its lack reads as it does in optimised code.
fn store(machine: &mut Machine, to: Value) -> Result<Value> {
    let value = machine.stack.pop()?;
    machine.variables.set(Variable::from_value(to)?, value.clone());
    Ok(value)
}

fn declare(machine: &mut Machine, Array(names): Array) -> Result<()> {
    names
        .into_iter()
        .try_for_each(|name| Text::from_value(name).map(|name| dictionary::declare_variable(machine, name)))
}

fn code_or_nothing(machine: &mut Machine, code: &Value) -> Result<Quotation> {
    if is_truthy(code) { code::resolve(machine, code) } else { Ok(code::compiled(machine, &Text::default())?.into()) }
}

fn memo(machine: &mut Machine, name: Text, body: Value) -> Result<()> {
    match flaw_in_name(&name) {
        Some(flaw) => Err(Fault::new(flaw)),
        None => compiler::define_memo_from_value(machine, &name, body),
    }
}

fn dump_stack(machine: &mut Machine) -> Result<()> {
    let mut message = String::from("Forthic Stack:");
    for (position, value) in machine.stack.as_slice().iter().enumerate().rev() {
        catena_values::memory::ensure(message.len())?;
        let _ = write!(message, "\n[{position}]: ");
        text_form::write(&mut message, value)?;
    }
    Err(Fault::new(message))
}

fn current_user(machine: &mut Machine) -> Result<String> {
    machine.io.host.user_name().map_err(|error| Fault::io("tell the login name", &error))
}
