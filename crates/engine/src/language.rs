//! What the engine asks of a front end.

use crate::tooling::Tooling;
use crate::{Code, Frames, Machine, Meaning, Name, Topic};
use catena_values::{Fault, Intake, Result, Source, Text, Value};
use std::rc::Rc;

/// What is always so of a language.
pub struct Facts {
    /// The name that selects it.
    pub name: &'static str,
    /// The extension of its files, without the dot.
    pub extension: &'static str,
    /// Whether its programs can see their [arguments](crate::Settings::arguments).
    pub takes_arguments: bool,
    /// Whether its records are objects in JSON, rather than opaque.
    pub exports_records: bool,
    /// How data from outside becomes its values.
    pub intake: Intake,
    /// What the prompt, the checker and the language server need of it.
    pub tooling: &'static dyn Tooling,
}

/// A language. Implement it on a unit struct: state belongs in [`Machine::state`].
///
/// A new language writes the first five methods. Each group after them is for a feature that it may not have.
pub trait Language: Sync {
    // ---- The five that every language writes.

    /// Its name and the like.
    fn facts(&self) -> &'static Facts;

    /// Its built-in words, each topic with what it takes to reach it, if anything: a module or `--compat`.
    fn topics(&self) -> Vec<(Option<&'static str>, &'static Topic)>;

    /// Lowers a whole program to plain code.
    fn compile(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>>;

    /// A value in a few words, for an error: `the string "abc"`.
    fn describe(&self, value: &Value) -> String;

    /// Prints the stack as the language does when a program has ended.
    fn print_stack(&self, machine: &mut Machine) -> Result<()>;

    // ---- If it looks names up as it runs, with `Op::Name`.

    /// What a name stands for at this moment, or `None` if it is undefined.
    fn meaning(&self, _machine: &mut Machine, _name: &Name) -> Option<Meaning> {
        None
    }

    /// The error for running a name that has no meaning.
    fn undefined(&self, _machine: &mut Machine, name: &Name) -> Fault {
        Fault::unknown_among("word", name.text.clone(), None)
    }

    /// What to say if such an error is shown.
    fn hint_for_unknown(&self, _machine: &mut Machine, _name: &str) -> Option<String> {
        None
    }

    // ---- If it calls other languages, or they call it.

    /// Runs a file [apart](Machine::run_apart) from all else, and gives a [gate](crate::Assembler::gate) for each of its words.
    fn library(&self, _machine: &mut Machine, _source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>> {
        Err(Fault::new(format!("a file of {} cannot be a library", self.facts().name)))
    }

    /// Makes a word from outside visible to the programs that come after, behind their own definitions.
    fn learn(&self, _machine: &mut Machine, _name: &Text, _code: &Rc<Code>) -> Result<()> {
        Ok(())
    }

    /// Code that does what a name means at the top level now.
    fn word_named(&self, _machine: &mut Machine, _name: &str) -> Option<Rc<Code>> {
        None
    }

    // ---- If a run changes state of its own that must be set right afterwards.

    /// Undoes what a frame of this code has begun, when a fault ends it on its way to another language.
    fn abandon(&self, _machine: &mut Machine, _code: &Code) {}

    /// Prepares for a program that has run before to run again.
    fn rewind(&self, _machine: &mut Machine) {}

    /// Undoes what a run that failed left half done, so that the next starts cleanly.
    fn recover(&self, _machine: &mut Machine) {}

    // ---- If it departs from the engine's usual rules.

    /// Whether the [fast cases](crate::Fast) of its arithmetic hold now. A change must [invalidate](Machine::invalidate).
    fn has_fast_arithmetic(&self, _machine: &mut Machine) -> bool {
        true
    }

    /// A word has found too few values, and popped none. If that is no error, this does what is done instead,
    /// leaves the frame to go on with on top, and gives true.
    fn make_up_for_underflow(&self, _frames: &mut Frames<'_>) -> Result<bool> {
        Ok(false)
    }
}

impl PartialEq for dyn Language {
    fn eq(&self, other: &dyn Language) -> bool {
        std::ptr::eq(self.facts(), other.facts())
    }
}
