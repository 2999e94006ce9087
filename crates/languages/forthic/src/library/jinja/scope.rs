//! The variables that a template sets.

use catena_values::Value;
use std::cell::RefCell;
use std::rc::Rc;

/// The variables of the template, of a round of a loop, or of a call of a macro.
#[derive(Default)]
pub(super) struct Scope<'a> {
    variables: RefCell<Vec<(&'a str, Value)>>,
    outer: Option<Rc<Scope<'a>>>,
}

impl<'a> Scope<'a> {
    pub fn inner(self: &Rc<Self>) -> Rc<Scope<'a>> {
        Rc::new(Scope { variables: RefCell::default(), outer: Some(self.clone()) })
    }

    pub fn get(&self, name: &str) -> Option<Value> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref()).find_map(|scope| {
            scope.variables.borrow().iter().find(|(own, _)| *own == name).map(|(_, value)| value.clone())
        })
    }

    pub fn set(&self, name: &'a str, value: Value) {
        let mut variables = self.variables.borrow_mut();
        match variables.iter_mut().find(|(own, _)| *own == name) {
            Some((_, held)) => *held = value,
            None => variables.push((name, value)),
        }
    }
}
