//! Cat, a typed functional stack language, as a front end of catena's engine.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

mod checker;
mod compiler;
mod display;
mod functions;
mod syntax;
mod tooling;
mod turtle;
mod types;
mod values;
mod words;

use catena_engine::{Code, Facts, Language, Machine, Meaning, Name, Topic};
use catena_values::{Intake, List, Result, Source, Text, Value, View};
use compiler::with_programs;
use std::rc::Rc;

/// The language.
pub struct Cat;

static FACTS: Facts = Facts {
    name: "cat",
    extension: "cat",
    takes_arguments: false,
    exports_records: false,
    intake: Intake { exact: None, adopt: Some(adopt), keeps_numbers_apart: true },
    tooling: &Cat,
};

/// Cat has no null, and no integer beyond 64 bits.
fn adopt(value: Value) -> Result<Value> {
    Ok(match value.view() {
        View::Null => List::new().into(),
        View::Big(number) => catena_values::big::digits(number).into(),
        _ => value,
    })
}

impl Language for Cat {
    fn facts(&self) -> &'static Facts {
        &FACTS
    }

    fn topics(&self) -> Vec<(Option<&'static str>, &'static Topic)> {
        words::topics()
    }

    fn compile(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>> {
        compiler::compile_program(machine, source)
    }

    fn describe(&self, value: &Value) -> String {
        display::describe(value)
    }

    fn print_stack(&self, machine: &mut Machine) -> Result<()> {
        if machine.stack.depth() == 0 {
            return Ok(());
        }
        let line = display::stack_line(machine.stack.as_slice())?;
        machine.io.end_line()?;
        machine.io.print_line(&line)
    }

    fn library(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>> {
        compiler::library(machine, source)
    }

    fn learn(&self, machine: &mut Machine, name: &Text, code: &Rc<Code>) -> Result<()> {
        with_programs(machine, |_, programs| {
            let id = programs.library.add_foreign(name, code);
            programs.library.shared.insert(name.clone(), id);
        });
        Ok(())
    }

    fn word_named(&self, machine: &mut Machine, name: &str) -> Option<Rc<Code>> {
        compiler::word_named(machine, name)
    }

    fn meaning(&self, machine: &mut Machine, name: &Name) -> Option<Meaning> {
        with_programs(machine, |_, programs| programs.recursive(name).map(Meaning::Code))
    }
}

/// The type of an expression, in normal form.
pub fn type_of(machine: &mut Machine, source: &Rc<Source>) -> Result<String> {
    with_programs(machine, |machine, programs| {
        let visible = programs.library.visible.clone();
        let expression = programs.read(machine, source);
        programs.library.visible = visible;
        types::normal_form(&programs.library, &mut programs.types, &expression?)
    })
}
