//! Forthic, a language of records and reports, as a front end of catena's engine.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

mod checker;
mod code;
mod compiler;
mod dictionary;
mod kernels;
mod lexer;
mod library;
mod linking;
mod literal;
mod number;
mod operands;
mod order;
mod patterns;
mod sharing;
mod text_form;
mod time;
mod tooling;
mod words;

use catena_data::json;
use catena_engine::{Assembler, Code, Facts, Language, Machine, Meaning, Name, Topic};
use catena_values::{Intake, Result, Source, Text, Value};
use dictionary::Dictionary;
use std::rc::Rc;

/// The language.
pub struct Forthic;

static FACTS: Facts = Facts {
    name: "forthic",
    extension: "forthic",
    takes_arguments: false,
    exports_records: true,
    intake: Intake::PLAIN,
    tooling: &Forthic,
};

impl Language for Forthic {
    fn facts(&self) -> &'static Facts {
        &FACTS
    }

    fn topics(&self) -> Vec<(Option<&'static str>, &'static Topic)> {
        let modules = library::MODULES.iter().map(|topic| (Some(topic.title), *topic));
        words::GLOBAL.topics.iter().map(|topic| (None, *topic)).chain(modules).collect()
    }

    fn compile(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>> {
        compiler::compile_program(machine, source)
    }

    fn describe(&self, value: &Value) -> String {
        text_form::describe(value)
    }

    fn print_stack(&self, machine: &mut Machine) -> Result<()> {
        let mut shown = String::new();
        for value in machine.stack.as_slice() {
            match value.as_str() {
                Some(text) => shown.push_str(text),
                None => json::write(value, &json::Style::TAGGED, &mut shown)?,
            }
            shown.push('\n');
        }
        machine.io.end_line()?;
        machine.io.print(&shown)
    }

    fn library(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>> {
        linking::library(machine, source)
    }

    fn learn(&self, machine: &mut Machine, name: &Text, code: &Rc<Code>) -> Result<()> {
        dictionary::learn(machine, name, code);
        Ok(())
    }

    fn word_named(&self, machine: &mut Machine, name: &str) -> Option<Rc<Code>> {
        let mut code = Assembler::template(&Forthic);
        code.meaning(machine.state::<Dictionary>().meaning(name)?);
        Some(code.finish(None))
    }

    fn abandon(&self, machine: &mut Machine, code: &Code) {
        linking::abandon(machine, code);
    }

    fn meaning(&self, machine: &mut Machine, name: &Name) -> Option<Meaning> {
        let scope = machine.scope() as usize;
        machine.state::<Dictionary>().meaning_in(scope, &name.text)
    }

    fn hint_for_unknown(&self, machine: &mut Machine, name: &str) -> Option<String> {
        machine.state::<Dictionary>().unknown_word(name).hint.take()
    }

    fn recover(&self, machine: &mut Machine) {
        dictionary::restore_context(machine, dictionary::Context::default());
    }
}
