//! yöctọ, a code-golf language on exact fractions, as a front end of catena's engine.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

mod arguments;
mod checker;
mod code_page;
mod compiler;
mod display;
mod lexer;
mod number;
mod operators;
mod program;
mod spreading;
mod tooling;
mod values;

use catena_engine::{Code, Facts, Language, Machine, Meaning, Name, Topic};
use catena_values::{Fault, Intake, List, Result, Source, Text, Value, View};
use std::rc::Rc;

/// The language.
pub struct Yocto;

static FACTS: Facts = Facts {
    name: "yocto",
    extension: "y",
    takes_arguments: true,
    exports_records: true,
    intake: Intake { exact: Some(number::parse_decimal), adopt: Some(adopt), ..Intake::PLAIN },
    tooling: &Yocto,
};

/// yöctọ has only numbers, strings and lists.
fn adopt(value: Value) -> Result<Value> {
    Ok(match value.view() {
        // The only floats in data that is read exactly are those that are not finite.
        View::Null | View::Float(_) => "".into(),
        View::Bool(flag) => i64::from(flag).into(),
        View::Record(record) => List::from_slice(record.values())?.into(),
        _ => value,
    })
}

impl Language for Yocto {
    fn facts(&self) -> &'static Facts {
        &FACTS
    }

    fn topics(&self) -> Vec<(Option<&'static str>, &'static Topic)> {
        operators::VOCABULARY
            .topics
            .iter()
            .copied()
            .chain([&operators::syntax::TOPIC])
            .map(|topic| (None, topic))
            .collect()
    }

    fn compile(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>> {
        program::start(machine, source)
    }

    fn describe(&self, value: &Value) -> String {
        display::describe(value)
    }

    fn print_stack(&self, machine: &mut Machine) -> Result<()> {
        let shown = machine.stack.as_slice().last().map(display::result).transpose()?;
        shown.map_or(Ok(()), |shown| machine.io.print_line(&shown))
    }

    fn library(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>> {
        Ok(vec![program::library(machine, source)])
    }

    fn meaning(&self, machine: &mut Machine, name: &Name) -> Option<Meaning> {
        match name.variable {
            Some(variable) => {
                Some(machine.variables[variable].clone()).filter(|value| !value.is(&Value::unset())).map(Meaning::Value)
            }
            None => program::called_by(machine, name).map(Meaning::Code),
        }
    }

    fn undefined(&self, _: &mut Machine, name: &Name) -> Fault {
        Fault::new(format!("the variable `{}` has not been set", name.text))
    }
}
