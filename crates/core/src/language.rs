//! What the engine asks of a front end.

use crate::tooling::Tooling;
use crate::{Code, Fault, Frames, Machine, Meaning, Name, Result, Source, Text, Topic, Value};
use std::rc::Rc;

/// How data from outside becomes a language's values. By default they are the engine's own.
#[derive(Clone, Copy, Default)]
pub struct Intake {
    /// Reads a JSON numeral that is no integer of 64 bits, for a language that does not round it to a float.
    pub exact: Option<fn(&str) -> Option<Value>>,
    /// Replaces a value of a kind that the language lacks. It sees a container after all that is in it.
    pub adopt: Option<fn(Value) -> Result<Value>>,
    /// It divides integers and floats differently, so a table's column must not mix the two.
    pub keeps_numbers_apart: bool,
}

/// A language. Implement it on a unit struct: state belongs in [`Machine::state`].
pub trait Language: Sync {
    /// The name that selects it.
    fn name(&self) -> &'static str;

    /// The extension of its files, without the dot.
    fn extension(&self) -> &'static str;

    /// Its built-in words, each topic with what it takes to reach it, if anything: a module or `--compat`.
    fn topics(&self) -> Vec<(Option<&'static str>, &'static Topic)>;

    /// What the tools need of it.
    fn tooling(&self) -> &'static dyn Tooling;

    /// Lowers a whole program to plain code.
    fn compile(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>>;

    /// Runs a file [apart](Machine::run_apart) from all else, and gives a [gate](crate::Assembler::gate) for each of its words.
    fn library(&self, machine: &mut Machine, source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>>;

    /// Makes a word from outside visible to the programs that come after, behind their own definitions.
    fn learn(&self, _machine: &mut Machine, _name: &Text, _code: &Rc<Code>) -> Result<()> {
        Ok(())
    }

    /// Code that does what a name means at the top level now.
    fn word_named(&self, _machine: &mut Machine, _name: &str) -> Option<Rc<Code>> {
        None
    }

    /// Undoes what a frame of this code has begun, when a fault ends it on its way to another language.
    fn abandon(&self, _machine: &mut Machine, _code: &Code) {}

    /// What a name stands for at this moment, or `None` if it is undefined.
    fn meaning(&self, _machine: &mut Machine, _name: &Name) -> Option<Meaning> {
        None
    }

    /// The error for running a name that has no meaning.
    fn undefined(&self, _machine: &mut Machine, name: &Name) -> Fault {
        Fault::unknown("word", &name.text, [])
    }

    /// Whether the [fast cases](crate::Fast) of its arithmetic hold now. A change must [invalidate](Machine::invalidate).
    fn has_fast_arithmetic(&self, _machine: &mut Machine) -> bool {
        true
    }

    /// A word has found too few values, and popped none. If that is no error, this does what is done instead,
    /// leaves the frame to go on with on top, and gives true.
    fn make_up_for_underflow(&self, _frames: &mut Frames<'_>) -> Result<bool> {
        Ok(false)
    }

    /// A value in a few words, for an error: `the string "abc"`.
    fn describe(&self, value: &Value) -> String;

    /// Prints the stack as the language does when a program has ended.
    fn print_stack(&self, machine: &mut Machine) -> Result<()>;

    /// Whether its programs can see their [arguments](Machine::arguments).
    fn takes_arguments(&self) -> bool {
        false
    }

    /// Whether its records are objects in JSON, rather than opaque.
    fn exports_records(&self) -> bool {
        true
    }

    /// How data from outside becomes its values.
    fn intake(&self) -> Intake {
        Intake::default()
    }

    /// Prepares for a program that has run before to run again.
    fn rewind(&self, _machine: &mut Machine) {}

    /// Undoes what a run that failed left half done, so that the next starts cleanly.
    fn recover(&self, _machine: &mut Machine) {}
}
