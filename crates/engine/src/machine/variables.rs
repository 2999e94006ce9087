//! The table of variables.

use catena_values::{Value, Variable, memory};
use std::ops::{Index, IndexMut};

/// The values of all the variables of a machine. None is ever given up.
#[derive(Default)]
pub struct Variables {
    values: Vec<Value>,
    /// The address of the first, for native code.
    pub(super) address: usize,
}

impl Variables {
    /// A new variable, which holds null.
    pub fn add(&mut self) -> Variable {
        // A language also keeps a name for it, in a table or two.
        memory::charge(size_of::<Value>() + 200);
        self.values.push(Value::NULL);
        self.address = self.values.as_mut_ptr().expose_provenance();
        Variable::at(self.values.len() - 1)
    }
}

impl Index<Variable> for Variables {
    type Output = Value;

    #[inline]
    fn index(&self, variable: Variable) -> &Value {
        &self.values[variable.index()]
    }
}

impl IndexMut<Variable> for Variables {
    #[inline]
    fn index_mut(&mut self, variable: Variable) -> &mut Value {
        &mut self.values[variable.index()]
    }
}
