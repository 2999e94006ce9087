//! Variables that a call binds, on the machine's [`Bindings`](catena_engine::Bindings).

use crate::memory::VALUE;
use crate::translator::{Flow, Odds, Translator};
use crate::values::Item;
use catena_engine::Op;
use catena_engine::code::Locals;
use catena_engine::native::{Guess, helpers, layout};
use cranelift_codegen::ir::condcodes::IntCC;

impl Translator<'_, '_> {
    pub fn open_child(&mut self) {
        let start = self.null();
        self.push_onto(layout::BINDINGS, &[start]);
    }

    /// Expects a child that the language has not taken over.
    fn expect_child(&mut self) {
        let is_there = self.has_on(layout::BINDINGS, 1);
        self.expect(is_there);
    }

    pub fn bind(&mut self, op: &Op, Locals(variables): &Locals) -> Flow {
        if self.guess() != Guess::Usual {
            return self.perform(op);
        }
        for value in self.operands(variables.len() + 1).into_iter().take(variables.len()) {
            if value.kind() == crate::values::Kind::Any {
                let [head, _] = self.words(value);
                let is_object = self.test(IntCC::Equal, head, layout::OBJECT);
                self.expect_not(is_object);
            }
        }
        self.expect_child();
        self.drop_top();
        self.end_borrowing();
        let values = self.state.stack.split_off(self.state.stack.len() - variables.len());
        let (table, mut trail) = (self.load(self.machine, layout::VARIABLES), Vec::new());
        for (variable, value) in variables.iter().zip(values) {
            let old = self.read_value(table, variable.index() * VALUE);
            trail.extend([old, self.constant(&catena_values::Value::int(variable.index() as i64))]);
            self.write_value(value, table, variable.index() * VALUE);
            self.note_variable(*variable, Some(value));
        }
        self.push_onto(layout::BINDINGS, &trail);
        Flow::Continues
    }

    pub fn unbind(&mut self, Locals(variables): &Locals, otherwise: usize) {
        if self.guess() != Guess::Usual {
            let count = self.int(variables.len() as i64);
            let has_ended = self.call_helper(helpers::unbind as *const (), &[self.machine, count], 1)[0];
            self.state.variables.clear();
            return self.divert_unless(has_ended, Odds::Common, |this| this.go_to(otherwise));
        }
        self.expect_child();
        // The child has bound at least these, so it has bound no others if it starts just beneath them.
        let top = self.load(self.machine, layout::BINDINGS + layout::TOP);
        let start = self.add(top, -(((2 * variables.len() + 1) * VALUE) as i64));
        let head = self.load(start, 0);
        let is_start = self.test(IntCC::Equal, head, layout::NULL);
        self.expect(is_start);
        self.store(start, self.machine, layout::BINDINGS + layout::TOP);
        let table = self.load(self.machine, layout::VARIABLES);
        for (position, variable) in variables.iter().enumerate() {
            let own: Item = self.known(*variable).unwrap_or_else(|| self.read_value(table, variable.index() * VALUE));
            let old = self.read_value(start, (2 * position + 1) * VALUE);
            self.write_value(old, table, variable.index() * VALUE);
            self.note_variable(*variable, None);
            self.release(own);
        }
    }
}
