//! Code that handles faults, changes what names mean, or binds variables for the length of a call.

use super::{Child, Optimiser, State};
use crate::code::{Catcher, Handler, Locals, Op};
use crate::{Body, Machine, Name, Word};
use catena_values::{Value, Variable};
use std::rc::Rc;

const MOST_SCOPES: usize = 8;

impl Optimiser<'_> {
    /// A `Try` needs no instruction. Its handler becomes a block that no instruction leads to.
    pub(super) fn start_try(&mut self, handler: u32, catch: Catcher) {
        self.flush();
        let mut state = State { at: self.position(handler), known: Vec::new(), emptied: 0, ..self.state.clone() };
        state.doubt_children();
        let block = self.new_block(state);
        self.handlers.push(Handler {
            catch,
            pc: block as usize,
            slots: self.state.slots as usize,
            language: self.inlined[self.state.at.frame].code.language,
            depth: self.inlined[self.state.at.frame].depth,
            outer: self.state.handler,
        });
        self.state.handler = Some(self.handlers.len() as u32 - 1);
        self.branches += 1;
    }

    pub(super) fn end_try(&mut self) {
        self.state.handler = self.state.handler.and_then(|handler| self.handlers[handler as usize].outer);
        // Without it, a call at the end of the body could pass for a tail call.
        self.emit_beneath(Op::EndTry);
    }

    /// The scope that the code is expected to have here.
    pub(super) fn scope(&self) -> u32 {
        self.state.scopes.last().copied().unwrap_or(self.scope)
    }

    /// If the new scope cannot be known, the same is expected. The frame goes back to plain code if that is wrong.
    pub(super) fn enter_scope(&mut self, word: &'static Word, predict: fn(&mut Machine, &Value) -> Option<u32>) {
        let scope = self.top_constant().cloned().and_then(|operand| predict(self.machine, &operand));
        self.flush();
        let scope = scope.unwrap_or(self.scope());
        // A loop that never leaves what it enters would get a new block for each round.
        self.state.scopes.truncate(MOST_SCOPES - 1);
        self.state.scopes.push(scope);
        self.emit(Op::Rescope(self.scope(), word));
    }

    pub(super) fn leave_scope(&mut self, word: &'static Word) {
        self.flush();
        self.state.scopes.pop();
        self.emit(Op::Rescope(self.scope(), word));
    }

    /// Before a return. Callers in machine code do not check the scope, so one that is left open makes that stop.
    pub(super) fn note_open_scope(&mut self) {
        if self.scope() != self.scope {
            self.emit(Op::Word(crate::step!(Body::shuffle("", ""))));
        }
    }

    pub(super) fn open_child(&mut self) {
        self.emit_beneath(Op::OpenChild);
        self.state.children.push(Child { bound: Vec::new(), is_exact: true });
    }

    pub(super) fn bind(&mut self, word: &'static Word, names_in: fn(&mut Machine, &Value) -> Option<Vec<Rc<Name>>>) {
        let Some(variables) = self.variables_to_bind(names_in) else { return self.emit_effect(Op::Native(word)) };
        if let Some(child) = self.state.children.last_mut() {
            child.bound.extend(&variables);
        }
        self.emit(Op::Bind(Rc::new(Locals(variables.into())), word));
        self.state.known.clear();
    }

    fn variables_to_bind(
        &mut self,
        names_in: fn(&mut Machine, &Value) -> Option<Vec<Rc<Name>>>,
    ) -> Option<Vec<Variable>> {
        let bound = self.state.children.last().filter(|child| child.is_exact)?.bound.clone();
        let (operand, mut variables) = (self.top_constant()?.clone(), Vec::new());
        for name in names_in(self.machine, &operand)? {
            let variable = name.variable?;
            if bound.contains(&variable) || variables.contains(&variable) || !name.forbid_assuming() {
                return None;
            }
            variables.push(variable);
        }
        Some(variables)
    }

    pub(super) fn close_child(&mut self, word: &'static Word) {
        let Some(child) = self.state.children.pop() else { return self.emit_effect(Op::Native(word)) };
        self.flush();
        self.state.known.clear();
        let block = self.new_block(self.state.clone());
        self.blocks[block as usize].first_word = Some(word);
        self.emit(Op::Unbind(block, Rc::new(Locals(child.bound.into()))));
        self.branches += 1;
        self.constant(Value::bool(true));
    }
}

impl State {
    /// Notes that other code may have bound variables.
    pub(super) fn doubt_children(&mut self) {
        for child in &mut self.children {
            child.is_exact = false;
        }
    }
}
