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

use catena_core::tooling::Tooling;
use catena_core::{
    Code, Fault, Intake, Language, List, Machine, Meaning, Name, Result, Source, Text, Topic, Value, View,
};
use std::rc::Rc;

/// The language.
pub struct Yocto;

impl Language for Yocto {
    fn name(&self) -> &'static str {
        "yocto"
    }

    fn extension(&self) -> &'static str {
        "y"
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

    fn tooling(&self) -> &'static dyn Tooling {
        &Yocto
    }

    fn compile(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>> {
        program::start(machine, source)
    }

    fn library(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>> {
        Ok(vec![program::library(machine, source)])
    }

    fn meaning(&self, machine: &mut Machine, name: &Name) -> Option<Meaning> {
        match name.variable {
            Some(variable) => {
                Some(machine.variable(variable).clone()).filter(|value| !value.is(&Value::unset())).map(Meaning::Value)
            }
            None => program::called_by(machine, name).map(Meaning::Code),
        }
    }

    fn undefined(&self, _: &mut Machine, name: &Name) -> Fault {
        Fault::new(format!("the variable `{}` has not been set", name.text))
    }

    fn describe(&self, value: &Value) -> String {
        display::describe(value)
    }

    fn print_stack(&self, machine: &mut Machine) -> Result<()> {
        let shown = machine.stack.as_slice().last().map(display::result).transpose()?;
        shown.map_or(Ok(()), |shown| machine.print_line(&shown))
    }

    fn intake(&self) -> Intake {
        let adopt = |value: Value| {
            Ok(match value.view() {
                // The only floats in data that is read exactly are those that are not finite.
                View::Null | View::Float(_) => "".into(),
                View::Bool(flag) => i64::from(flag).into(),
                View::Record(record) => List::from_slice(record.values())?.into(),
                _ => value,
            })
        };
        Intake { exact: Some(number::parse_decimal), adopt: Some(adopt), ..Intake::default() }
    }

    fn takes_arguments(&self) -> bool {
        true
    }
}
