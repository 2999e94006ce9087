//! What the tools ask of a front end, beyond running its programs.

mod outline;
mod simulation;

pub use outline::{Outline, Role, Token};
pub use simulation::{Effect, Simulation};

use crate::{Machine, Word};
use catena_values::{Equality, Fault, Result, Source, Span, Text, Value};
use std::ops::Range;
use std::rc::Rc;

/// A front end's side of the prompt, the checker, the test runner and the language server. Nothing here runs a program.
pub trait Tooling: Sync {
    /// The tokens of any text, however broken.
    fn outline(&self, machine: &mut Machine, source: &Rc<Source>) -> Outline;

    /// The faults that can be seen in a program that starts with so many values on the stack.
    fn check(&self, machine: &mut Machine, source: &Rc<Source>, given: usize) -> Vec<Finding>;

    /// The contents of the literal strings that are certainly run as code.
    fn code_strings(&self, _machine: &mut Machine, _source: &Rc<Source>) -> Vec<Range<usize>> {
        Vec::new()
    }

    /// The built-in word that a spelling means.
    fn built_in(&self, spelling: &str, compat: bool) -> Option<&'static Word>;

    /// The words whose meaning `--compat` changes, with spaces between them.
    fn changed_by_compat(&self) -> &'static str;

    /// The names that the programs so far have defined at the top level.
    fn defined_names(&self, _machine: &mut Machine) -> Vec<Text> {
        Vec::new()
    }

    /// A value as the language writes it.
    fn show(&self, value: &Value) -> Result<String>;

    /// What makes two values equal.
    fn equality(&self) -> Equality;

    /// Whether a file must run for its definitions to be there.
    fn defines_by_running(&self) -> bool {
        true
    }

    /// The program that runs one side of a test that is written in a file.
    fn test_program(&self, _file: &Source, side: &str) -> String {
        side.into()
    }

    /// The tests of a file that has been compiled, other than those in comments.
    fn declared_tests(&self, _machine: &mut Machine, _source: &Rc<Source>) -> Vec<Test> {
        Vec::new()
    }

    /// Whether the instruction that pushes a literal has the literal's place, rather than that of the word before.
    fn has_literal_spans(&self) -> bool {
        true
    }

    /// Names in ASCII for the characters that keyboards lack.
    fn glyphs(&self) -> &'static [(&'static str, char)] {
        &[]
    }
}

/// Something that the checker has to say.
pub struct Finding {
    /// What it is, and where.
    pub fault: Fault,
    /// If not, it is only a note.
    pub is_error: bool,
}

impl Finding {
    /// A fault for certain.
    pub fn error(fault: Fault, span: Span) -> Finding {
        Finding { fault: fault.at(span), is_error: true }
    }

    /// Something that may be meant.
    pub fn note(fault: Fault, span: Span) -> Finding {
        Finding { fault: fault.at(span), is_error: false }
    }
}

/// Two programs that must leave equal stacks.
pub struct Test {
    /// Where it is written.
    pub span: Span,
    /// The programs.
    pub sides: [Text; 2],
}

/// What programs may tell a prompt.
#[derive(Default)]
pub struct PromptWishes {
    /// The stack is to go back to what it was before the previous line.
    pub undo: bool,
    /// An error is to leave the stack as it is.
    pub keeps_stack_after_error: bool,
}
