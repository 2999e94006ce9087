//! The table of variables.

use catena_values::{Value, Variable, memory};
use std::ops::{Index, IndexMut};

/// The values of all the variables of a machine. None is ever given up.
#[derive(Default)]
pub struct Variables {
    /// One may be a [past](Value::is_past), which is resolved when it is read.
    pub(super) values: Vec<Value>,
    /// The two that last lent a container, and so are the likeliest to hold the next.
    pub(super) lenders: [usize; 2],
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

    /// Gives a variable a value.
    #[inline(always)]
    pub fn set(&mut self, variable: Variable, value: Value) {
        drop(self.place(variable).replace(value));
    }

    /// A variable's contents, to be moved without being looked at.
    #[inline(always)]
    pub fn place(&mut self, variable: Variable) -> &mut Value {
        &mut self.values[variable.index()]
    }
}

impl Index<Variable> for Variables {
    type Output = Value;

    #[inline]
    fn index(&self, variable: Variable) -> &Value {
        self.values[variable.index()].present()
    }
}

impl IndexMut<Variable> for Variables {
    #[inline]
    fn index_mut(&mut self, variable: Variable) -> &mut Value {
        let value = self.place(variable);
        value.make_present();
        value
    }
}
