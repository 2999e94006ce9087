//! F♭, a dynamic stack language with exact decimals, as a front end of catena's engine.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

mod assembly;
mod checker;
mod compiler;
mod dates;
mod dictionary;
mod display;
mod environments;
mod lexer;
mod maps;
mod number;
mod operators;
mod queue;
mod quotations;
mod regexp;
mod tasks;
mod tooling;
mod values;
mod words;

use catena_engine::{Code, Facts, Frames, Language, Machine, Meaning, Name, Topic};
use catena_values::{Fault, Intake, List, Result, Source, Text, Value};
use std::rc::Rc;

/// The language.
pub struct FFlat;

/// From this precision on, every integer of 64 bits is exact.
const INTEGER_DIGITS: usize = 19;

static FACTS: Facts = Facts {
    name: "fflat",
    extension: "ff",
    takes_arguments: true,
    exports_records: true,
    intake: Intake { exact: Some(number::parse_decimal), ..Intake::PLAIN },
    tooling: &FFlat,
};

impl Language for FFlat {
    fn facts(&self) -> &'static Facts {
        &FACTS
    }

    fn topics(&self) -> Vec<(Option<&'static str>, &'static Topic)> {
        words::topics()
    }

    fn compile(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>> {
        let tokens = lexer::read(machine, source)?;
        words::modules::start_program(machine, source);
        Ok(environments::program(compiler::compile(machine, &tokens, &compiler::Plan::default())?))
    }

    fn describe(&self, value: &Value) -> String {
        display::describe(value)
    }

    fn print_stack(&self, machine: &mut Machine) -> Result<()> {
        let line = display::display(List::from_slice(machine.stack.as_slice())?.as_value())?;
        machine.io.end_line()?;
        machine.io.print_line(&line)
    }

    fn library(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>> {
        words::modules::library(machine, source)
    }

    fn learn(&self, machine: &mut Machine, name: &Text, code: &Rc<Code>) -> Result<()> {
        dictionary::learn(machine, name, code)
    }

    fn word_named(&self, machine: &mut Machine, name: &str) -> Option<Rc<Code>> {
        dictionary::word_named(machine, name)
    }

    fn abandon(&self, machine: &mut Machine, code: &Code) {
        environments::abandon(machine, code);
    }

    fn meaning(&self, machine: &mut Machine, name: &Name) -> Option<Meaning> {
        dictionary::meaning(machine, name)
    }

    fn undefined(&self, machine: &mut Machine, name: &Name) -> Fault {
        dictionary::undefined(machine, &name.text)
    }

    fn has_fast_arithmetic(&self, machine: &mut Machine) -> bool {
        number::precision(machine) >= INTEGER_DIGITS
    }

    fn make_up_for_underflow(&self, frames: &mut Frames<'_>) -> Result<bool> {
        queue::defer_primitive(frames)
    }

    fn rewind(&self, machine: &mut Machine) {
        environments::World::of(machine).loosen_locals();
    }

    fn recover(&self, machine: &mut Machine) {
        environments::return_to_main(machine);
    }
}
