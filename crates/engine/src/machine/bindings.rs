//! Variables that have other values for the length of a call, where its callees see them too.

use super::Machine;
use super::{Stack, Variables};
use crate::code::Locals;
use catena_values::{Value, Variable};

/// The *children* that are running, each with the old values of the variables that it has bound.
///
/// This is all that most calls with dynamically scoped locals need, and machine code does it inline. A language that
/// keeps more about a child [takes these over](Bindings::take) when a word first needs the rest.
#[derive(Default)]
pub struct Bindings {
    /// Null starts a child. Each binding is the old value, and then the number of its variable.
    pub(super) trail: Stack,
}

/// One step of what has been bound.
pub enum Bound {
    /// A child has started.
    Child,
    /// A variable held this before. It may be a [past](Value::is_past).
    Variable(Variable, Value),
}

impl Bindings {
    /// Whether no child is running, but those that the language has taken over.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.trail.depth() == 0
    }

    /// Starts a child.
    #[inline]
    pub fn open(&mut self) {
        self.trail.push(Value::NULL);
    }

    /// The variables that the newest child has bound, the latest first.
    #[inline]
    fn newest(&self) -> impl Iterator<Item = Variable> {
        self.trail.as_slice().iter().rev().step_by(2).map_while(Value::as_int).map(|index| Variable::at(index as usize))
    }

    /// Whether there is a child, and it has not bound this variable.
    #[inline]
    pub fn may_bind(&self, variable: Variable) -> bool {
        !self.is_empty() && self.newest().all(|bound| bound != variable)
    }

    /// Whether there is a child, and it has bound so many variables.
    #[inline]
    pub(super) fn has_bound(&self, count: usize) -> bool {
        !self.is_empty() && self.newest().count() == count
    }

    /// Gives a variable a value until the newest child ends.
    #[inline]
    pub fn bind(&mut self, variables: &mut Variables, variable: Variable, value: Value) {
        self.trail.push(variables.place(variable).replace(value));
        self.trail.push(Value::int(variable.index() as i64));
    }

    /// Ends the newest child, and tells whether there was one.
    #[inline]
    pub fn close(&mut self, variables: &mut Variables) -> bool {
        while let Some(bound) = self.pop() {
            match bound {
                Bound::Child => return true,
                Bound::Variable(variable, old) => variables.set(variable, old),
            }
        }
        false
    }

    #[inline]
    fn pop(&mut self) -> Option<Bound> {
        if self.is_empty() {
            return None;
        }
        Some(match self.trail.pop().ok()?.as_int() {
            Some(index) => Bound::Variable(Variable::at(index as usize), self.trail.pop().ok()?),
            None => Bound::Child,
        })
    }

    /// Gives up all that has been bound, the oldest first. The variables keep their new values.
    pub fn take(&mut self) -> impl Iterator<Item = Bound> + use<> {
        std::iter::from_fn(|| self.pop()).collect::<Vec<_>>().into_iter().rev()
    }
}

impl Machine {
    /// `values names →`, unless it is a case for the word.
    pub(super) fn bind(&mut self, locals: &Locals) -> bool {
        let count = locals.0.len();
        let Some((_, values)) = self.stack.top_mut(count + 1).split_last_mut() else { return false };
        if self.bindings.is_empty() || values.len() < count || values.iter().any(Value::is_object) {
            return false;
        }
        for (variable, value) in locals.0.iter().zip(values) {
            self.bindings.bind(&mut self.variables, *variable, value.replace(Value::NULL));
        }
        self.stack.truncate(self.stack.depth() - count - 1);
        true
    }
}
