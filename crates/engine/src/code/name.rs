//! Names that are looked up when they run.

use crate::{Code, Language, Word};
use catena_values::{Text, Value, Variable};
use std::cell::Cell;
use std::rc::Rc;

/// A name that has been redefined under optimised code this often is no longer inlined.
const PATIENCE: u8 = 4;

/// One spelling in one language. The language keeps one of these for each, and says what it means.
pub struct Name {
    /// The spelling.
    pub text: Text,
    /// Who resolves it.
    pub language: &'static dyn Language,
    /// Holds the name's value for as long as it stands for data, and [`Value::unset`] otherwise. Code reads
    /// that rather than assume it, so binding data invalidates nothing.
    pub variable: Option<Variable>,
    is_assumed: Cell<bool>,
    broken_assumptions: Cell<u8>,
}

/// What running a name does.
#[derive(Clone)]
pub enum Meaning {
    /// Pushes the value.
    Value(Value),
    /// Performs the built-in word.
    Word(&'static Word),
    /// Calls the code.
    Code(Rc<Code>),
}

impl Meaning {
    /// Whether the two are one and the same.
    pub fn is(&self, other: &Meaning) -> bool {
        match (self, other) {
            (Meaning::Value(a), Meaning::Value(b)) => a.is(b),
            (Meaning::Word(a), Meaning::Word(b)) => std::ptr::eq(*a, *b),
            (Meaning::Code(a), Meaning::Code(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Name {
    /// A name that no code has relied on yet.
    pub fn new(text: Text, language: &'static dyn Language, variable: Option<Variable>) -> Rc<Name> {
        Rc::new(Name { text, language, variable, is_assumed: Cell::new(false), broken_assumptions: Cell::new(0) })
    }

    /// Notes that optimised code relies on the present meaning, unless the name changes too often for that.
    pub(crate) fn assume(&self) -> bool {
        self.is_assumed.set(self.broken_assumptions.get() < PATIENCE);
        self.is_assumed.get()
    }

    /// Makes sure that no optimised code will ever rely on the name's meaning, unless some already does.
    pub(crate) fn forbid_assuming(&self) -> bool {
        if !self.is_assumed() {
            self.broken_assumptions.set(PATIENCE);
        }
        !self.is_assumed()
    }

    /// Whether optimised code relies on the present meaning.
    #[inline]
    pub fn is_assumed(&self) -> bool {
        self.is_assumed.get()
    }

    /// Notes a change of meaning, and tells whether any code relied on the old one and must be invalidated.
    #[inline]
    pub fn change(&self) -> bool {
        let was_assumed = self.is_assumed.get();
        if was_assumed {
            self.is_assumed.set(false);
            self.broken_assumptions.set(self.broken_assumptions.get() + 1);
        }
        was_assumed
    }
}
