//! Code as a value, and wrappers that handle its errors.

use crate::Forthic;
use crate::code::{self, Caught, Lambda, RUN};
use catena_engine::{Assembler, Lanewise, Machine, Quotation, native, step, words};
use catena_values::{Fault, List, Result, Value, Variable};

words! {
    pub(crate) static TOPIC = "Lambdas";

    /// Makes a lambda of a code string. Any word that runs code takes one.
    "LAMBDA" "code -- lambda", "[1 2] '3 *' LAMBDA MAP" => "[3 6]",
        native!(|machine: &mut Machine, code: Value| code::resolve(machine, &code).map(lambda))
        .lanewise(Lanewise::NeedsMachine(1));
    /// A lambda that pushes NULL when the code fails, and lets the error go on.
    "NULL-ON-ERROR-LAMBDA" "code -- lambda",
        "['x'] '>INT' NULL-ON-ERROR-LAMBDA FOREACH>ERRORS POP" => "NULL", native!(null_on_error);
    /// A lambda that swallows the code's error, and adds it, or NULL, to the array in a variable.
    "ACCUM-ERROR-LAMBDA" "code variable -- lambda",
        "['log'] VARIABLES [] log ! ['1' 'x'] '>INT' log ACCUM-ERROR-LAMBDA FOREACH log @ '>BOOL' MAP" => "1 [FALSE TRUE]",
        native!(accumulate_errors);
}

fn lambda(quotation: Quotation) -> Value {
    Value::object(Lambda(quotation))
}

/// A lambda that holds `inner` and does `body` with it.
fn wrapper(
    machine: &mut Machine,
    inner: Value,
    body: impl FnOnce(&mut Assembler, &dyn Fn(&mut Assembler)),
) -> Result<Value> {
    code::resolve(machine, &inner)?;
    let mut code = Assembler::template(&Forthic);
    let slot = code.hold();
    body(&mut code, &|code| code.run(slot, &RUN));
    code.release(slot);
    Ok(lambda(Quotation { captured: List::from([inner]), code: code.finish(None) }))
}

fn null_on_error(machine: &mut Machine, inner: Value) -> Result<Value> {
    wrapper(machine, inner, |code, run| {
        code::attempt(code, code::catch_for_now, run, |_| {}, |code| code.word(step!(native!(raise_again))))
    })
}

fn raise_again(machine: &mut Machine, error: Value) -> Result<()> {
    machine.stack.push(Value::NULL);
    error.as_object().map_or(Ok(()), |Caught(fault)| Err(fault.clone()))
}

fn accumulate_errors(machine: &mut Machine, inner: Value, log: Variable) -> Result<Value> {
    array_in(machine, log)?;
    wrapper(machine, inner, |code, run| {
        code::attempt(code, code::catch, run, |code| code.push(Value::NULL), |_| {});
        code.push(Value::variable(log));
        code.word(step!(native!(|machine: &mut Machine, error: Value, log| array_in(machine, log)?.push(error))));
    })
}

fn array_in(machine: &mut Machine, variable: Variable) -> Result<&mut List> {
    let held = machine.variables[variable].clone();
    machine.variables[variable].as_list_mut().ok_or_else(move || Fault::wanted("a variable that holds an array", &held))
}
