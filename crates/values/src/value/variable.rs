//! References to variables. A variable is a place in a table that the machine owns, so values form no cycles.

use super::{AtomKind, Export, Value};

static VARIABLE: AtomKind = AtomKind { name: "variable", export: |_| Export::Opaque };
static UNSET: AtomKind = AtomKind { name: "unset variable", export: |_| Export::Opaque };

/// A place in a machine's table of variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(u32);

impl Variable {
    /// The variable at this place in the table.
    pub fn at(index: usize) -> Variable {
        Variable(index as u32)
    }

    /// Its place in the table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Value {
    /// A reference to a variable.
    pub fn variable(variable: Variable) -> Value {
        Value::atom(&VARIABLE, variable.0.into())
    }

    /// The variable that this refers to.
    #[inline]
    pub fn as_variable(&self) -> Option<Variable> {
        self.as_atom(&VARIABLE).map(|index| Variable(index as u32))
    }

    /// What the variable of a name holds when the name stands for no data.
    #[inline]
    pub fn unset() -> Value {
        Value::atom(&UNSET, 0)
    }
}
