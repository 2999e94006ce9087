//! Short lists that always have one length, as a point or a pair has. Their items are taken into registers at once.

use crate::fresh::Form;
use crate::translator::{Flow, Translator};
use crate::values::Item;
use catena_engine::Op;
use catena_engine::code::{Access, Case, End};
use catena_engine::native::Guess;

impl Translator<'_, '_> {
    /// The items of a list, and the list if it has still to be released. `None` if its length varies.
    fn items_in_registers(&mut self, list: Item) -> Option<(Vec<Item>, Option<Item>)> {
        match (list, self.guess()) {
            (Item::Fresh(_), _) => Some((self.items_of(list)?, None)),
            (_, Guess::Length(count)) => Some((self.expect_items(list, count.into()), Some(list))),
            _ => None,
        }
    }

    /// Does `Spread` or `Reverse`, and tells whether it could.
    pub fn take_apart(&mut self, access: Access) -> bool {
        let list = self.raw_operands(1)[0];
        let Some((mut items, list)) = self.items_in_registers(list) else { return false };
        self.state.stack.pop();
        if !matches!(access, Access::Spread(End::Front)) {
            items.reverse();
        }
        match access {
            Access::Reverse => self.push_fresh(Form::List, items),
            _ => self.state.stack.extend(items),
        }
        if let Some(list) = list {
            self.release(list);
        }
        true
    }

    /// Adds to a list that is empty or has not been made, as `(x, y, z)` does in some languages. Tells whether it is one.
    pub fn extend_fresh(&mut self, case: Case, end: End) -> bool {
        const LONGEST: usize = 16;
        let operands = self.raw_operands(2);
        let list = operands[usize::from(case.is_swapped)];
        let is_empty = self.constant_in(list).is_some_and(|constant| constant.size() == Some(0));
        let items = if is_empty || matches!(list, Item::Fresh(_)) { self.items_of(list) } else { None };
        let Some(mut items) = items.filter(|items| items.len() < LONGEST) else { return false };
        self.end_borrowing();
        let item = self.raw_operands(2)[usize::from(!case.is_swapped)];
        items.insert(if end == End::Front { 0 } else { items.len() }, item);
        self.state.stack.truncate(self.state.stack.len() - 2);
        self.push_fresh(Form::List, items);
        true
    }

    /// Does the whole of the loop that follows a `Measure`.
    pub fn spread_slot(&mut self, slot: u32) -> Flow {
        let next = self.job.ops()[self.pc..]
            .iter()
            .find_map(|op| if let Op::Next { from, exit, .. } = op { Some((*from, *exit)) } else { None });
        let list = *self.slot(slot);
        let (Some((from, exit)), Some((mut items, list))) = (next, self.items_in_registers(list)) else {
            return Flow::Continues;
        };
        if from == End::Back {
            items.reverse();
        }
        *self.slot(slot) = self.constant(catena_values::List::new().as_value());
        self.state.stack.extend(items);
        if let Some(list) = list {
            self.release(list);
        }
        self.end_with(|this| this.go_to(exit as usize))
    }
}
