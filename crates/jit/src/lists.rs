//! The common cases of words on lists, and the steps of loops over them.

use crate::bounds::Bounds;
use crate::memory::VALUE;
use crate::translator::{Odds, Translator};
use crate::values::{Item, Kind};
use catena_engine::Word;
use catena_engine::code::{Access, Case, End};
use catena_engine::native::{LEFT, helpers, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

const LONGEST: i64 = catena_values::List::MAX_LEN as i64;

/// A list in registers.
#[derive(Clone, Copy)]
struct List {
    head: Value,
    buffer: Value,
    start: Value,
    length: Value,
}

impl Translator<'_, '_> {
    /// Does a case of a word, and tells whether it could.
    pub fn access(&mut self, word: &Word, declared: &'static Case) -> bool {
        let case = *declared;
        match case.access {
            Access::Merge => return false,
            Access::Spread(_) | Access::Reverse => return self.take_apart(case.access),
            Access::Field(_) | Access::PresentField | Access::HasKey(_) => self.peek(declared),
            Access::SetField => self.put(case),
            Access::Push(_) | Access::SetItem(_) if !self.can_call_in_registers(word) => return false,
            Access::Push(end) if self.extend_fresh(case, end) => {}
            Access::Push(end) => self.push_item(word, case, end),
            Access::SetItem(end) => self.set_item(word, case, end),
            Access::Pop(end) => {
                self.top();
                self.end_borrowing();
                let top = self.pop();
                let top = self.owned(top);
                self.state.stack.push(top);
                let list = self.expect_list(top);
                self.expect(list.length);
                let [rest, item] = self.take_item(list, end);
                self.replace(1, rest);
                self.state.stack.push(item);
            }
            _ => self.read(case),
        }
        true
    }

    fn read(&mut self, case: Case) {
        let takes = case.access.takes();
        let number = if takes == 2 {
            self.operand(0, Kind::Int)
        } else {
            self.int(matches!(case.access, Access::Rest(_)).into())
        };
        let operand = self.operands(takes)[0];
        let list = self.expect_list(operand);
        let result = match case.access {
            Access::Item(end) | Access::EndItem(end) => {
                let address = self.expect_item(list, end, number);
                self.read_item(address).borrowed()
            }
            Access::Skip(end) | Access::Rest(end) => {
                let is_there = self.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, number, list.length);
                self.expect(is_there);
                let head = self.head_without(list, end, number);
                // It takes the place of the operand, and its reference if that has one.
                if let Item::Any(..) = operand
                    && !case.keeps
                {
                    self.end_borrowing();
                    return self.replace(takes, Item::Any(head, list.buffer));
                }
                Item::Borrowed(head, list.buffer)
            }
            Access::IsEmpty => Item::Bool(self.test(IntCC::Equal, list.length, 0)),
            _ => Item::Int(list.length, Bounds { least: 0, greatest: LONGEST }),
        };
        self.replace(takes - usize::from(case.keeps), result);
        if !case.keeps {
            self.release(operand);
        }
    }

    /// The items of a list that is expected to have so many, each with a reference. The list keeps its own.
    pub fn expect_items(&mut self, item: Item, count: usize) -> Vec<Item> {
        let list = self.expect_list(item);
        let has_length = self.test(IntCC::Equal, list.length, count as u64);
        self.expect(has_length);
        let first = self.slot_address(list.buffer, list.start);
        let items: Vec<Item> = (0..count).map(|index| self.read_value(first, layout::SLOTS + index * VALUE)).collect();
        // Mostly none is on the heap, and one test shows that.
        let mut heads = self.int(0);
        for [head, _] in items.iter().filter_map(|item| item.unknown()) {
            heads = self.builder.ins().bor(heads, head);
        }
        let has_counted = self.mask(heads, layout::COUNTED);
        self.when(has_counted, Odds::Common, |this| {
            for item in &items {
                this.expect_present(*item);
            }
            for item in &items {
                this.owned(item.borrowed());
            }
        });
        items
    }

    /// Expects an item to be a list.
    pub fn check_list(&mut self, item: Item) {
        self.expect_list(item);
    }

    fn expect_list(&mut self, item: Item) -> List {
        let [head, buffer] = self.words(item);
        let kind = self.mask(head, 0xff & !layout::COUNTED);
        let is_list = self.test(IntCC::Equal, kind, layout::EMPTY_LIST);
        self.expect(is_list);
        let [start, length] = [layout::LIST_START_SHIFT, layout::LIST_LENGTH_SHIFT].map(|shift| {
            let shift = self.int(shift.into());
            self.builder.ins().ushr(head, shift)
        });
        List { head, buffer, start: self.mask(start, LONGEST as u64), length }
    }

    /// The address from which the item that is so far from one end is [`layout::SLOTS`] away.
    fn expect_item(&mut self, list: List, end: End, index: Value) -> Value {
        let is_there = self.builder.ins().icmp(IntCC::UnsignedLessThan, index, list.length);
        self.expect(is_there);
        let slot = self.slot_of(list, end, index);
        self.slot_address(list.buffer, slot)
    }

    fn slot_of(&mut self, list: List, end: End, index: Value) -> Value {
        if end == End::Front {
            return self.builder.ins().iadd(list.start, index);
        }
        let beyond = self.builder.ins().iadd(list.start, list.length);
        let last = self.add(beyond, -1);
        self.builder.ins().isub(last, index)
    }

    fn read_item(&mut self, address: Value) -> Item {
        let item = self.read_value(address, layout::SLOTS);
        self.expect_present(item);
        item
    }

    /// The head of the list without so many items at one end. The count may be negative.
    fn head_without(&mut self, list: List, end: End, count: Value) -> Value {
        let step =
            self.int((i64::from(end == End::Front) << layout::LIST_START_SHIFT) - (1 << layout::LIST_LENGTH_SHIFT));
        let change = self.builder.ins().imul(count, step);
        self.builder.ins().iadd(list.head, change)
    }

    fn slot_address(&mut self, buffer: Value, slot: Value) -> Value {
        let size = self.int(VALUE as i64);
        let offset = self.builder.ins().imul(slot, size);
        self.builder.ins().iadd(buffer, offset)
    }

    fn buffer_field(&mut self, buffer: Value, offset: usize) -> Value {
        let field = self.load_as(I32, buffer, offset);
        self.widened(field)
    }

    /// Where the window ends, and where the buffer says how far it has been written on that side.
    fn edge(&mut self, list: List, end: End) -> (Value, usize) {
        match end {
            End::Front => (list.start, layout::LIST_LOW),
            End::Back => (self.builder.ins().iadd(list.start, list.length), layout::LIST_HIGH),
        }
    }

    /// Moves the buffer's edge outwards by so much.
    fn move_edge(&mut self, list: List, end: End, by: i64) {
        let (edge, field) = self.edge(list, end);
        let moved = self.add(edge, if end == End::Front { -by } else { by });
        let moved = self.builder.ins().ireduce(I32, moved);
        self.store(moved, list.buffer, field);
    }

    fn reaches_edge(&mut self, list: List, end: End) -> Value {
        let (edge, field) = self.edge(list, end);
        let written = self.buffer_field(list.buffer, field);
        self.equal(edge, written)
    }

    /// The rest of a list that is owned and not empty, and the item at one end.
    fn take_item(&mut self, list: List, end: End) -> [Item; 2] {
        let (zero, one) = (self.int(0), self.int(1));
        let slot = self.slot_of(list, end, zero);
        let address = self.slot_address(list.buffer, slot);
        let item = self.read_value(address, layout::SLOTS);
        let [head, payload] = self.words(item);
        // An item that needs no heap can stay in the buffer as well.
        let (is_counted, done) = (self.mask(head, layout::COUNTED), self.new_block());
        self.skip_unless(is_counted, done);
        self.expect_present(item);
        self.look_ahead(address, list.length, end);
        let (count, reaches_edge) = (self.load(list.buffer, 0), self.reaches_edge(list, end));
        let is_alone = self.test(IntCC::Equal, count, 1);
        let may_move = self.builder.ins().band(is_alone, reaches_edge);
        self.divert_if(may_move, Odds::Common, |this| {
            this.move_edge(list, end, -1);
            this.jump(done, &[]);
        });
        self.count_up(payload);
        self.jump(done, &[]);
        self.builder.switch_to_block(done);
        [Item::Any(self.head_without(list, end, one), list.buffer), item]
    }

    /// Adds an item to a list that is owned, and gives the new head, or goes to `otherwise`.
    fn add_item(
        &mut self,
        list: List,
        end: End,
        item: Item,
        otherwise: Block,
        is_sole: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let is_counted = self.mask(list.head, layout::COUNTED);
        self.skip_unless(is_counted, otherwise);
        let reaches_edge = self.reaches_edge(list, end);
        self.skip_unless(reaches_edge, otherwise);
        let (edge, _) = self.edge(list, end);
        let limit = if end == End::Front { self.int(0) } else { self.buffer_field(list.buffer, layout::LIST_CAPACITY) };
        let has_room = self.builder.ins().icmp(IntCC::NotEqual, edge, limit);
        self.skip_unless(has_room, otherwise);
        // No other window covers that slot, but an item on the heap could hold the buffer and make a cycle.
        if item.kind() == Kind::Any {
            let [head, _] = self.words(item);
            let is_counted = self.mask(head, layout::COUNTED);
            self.when(is_counted, Odds::Common, |this| {
                let is_sole = is_sole(this);
                this.skip_unless(is_sole, otherwise);
            });
        }
        let beside = self.int(-1);
        let slot = self.slot_of(list, end, beside);
        let address = self.slot_address(list.buffer, slot);
        self.write_value(item, address, layout::SLOTS);
        self.move_edge(list, end, 1);
        self.head_without(list, end, beside)
    }

    /// The operands of a case that changes its list, which owns a reference from now on.
    fn operands_to_change(&mut self, case: Case) -> Vec<Item> {
        self.operands_of(case);
        self.end_borrowing();
        let place = self.state.stack.len() - case.access.takes() + usize::from(case.is_swapped);
        self.state.stack[place] = self.owned(self.state.stack[place]);
        self.operands_of(case)
    }

    fn push_item(&mut self, word: &Word, case: Case, end: End) {
        let [operand, item] = self.operands_to_change(case)[..] else { return };
        let list = self.expect_list(operand);
        let inline = |this: &mut Self, otherwise| {
            let head = this.add_item(list, end, item, otherwise, |this| this.is_sole_holder(list.head, list.buffer));
            [head, list.buffer]
        };
        self.inline_or_call(word, 2, inline, |_| {});
    }

    fn set_item(&mut self, word: &Word, case: Case, end: End) {
        let index = self.operand(0, Kind::Int);
        let [operand, item, _] = self.operands_to_change(case)[..] else { return };
        let list = self.expect_list(operand);
        let address = self.expect_item(list, end, index);
        let inline = |this: &mut Self, otherwise| {
            this.replace_in_place(operand, address, item, otherwise);
            [list.head, list.buffer]
        };
        self.inline_or_call(word, 3, inline, |_| {});
    }

    /// The list in a slot, which from now on owns it.
    fn list_in(&mut self, slot: u32) -> List {
        let item = *self.slot(slot);
        let item = self.owned(item);
        *self.slot(slot) = item;
        self.expect_list(item)
    }

    pub fn next(&mut self, slot: u32, from: End, exit: usize) {
        let list = self.list_in(slot);
        self.divert_unless(list.length, Odds::Common, |this| this.go_to(exit));
        let [rest, item] = self.take_item(list, from);
        *self.slot(slot) = rest;
        self.state.stack.push(item);
    }

    /// Now and then, has the next items of a long list brought into the cache. Cranelift has no prefetch.
    fn look_ahead(&mut self, address: Value, length: Value, from: End) {
        const BATCH: i64 = catena_values::List::LOOK_AHEAD as i64 / 2;
        const LONG: u64 = 256;
        let phase = self.mask(length, BATCH as u64 - 1);
        let (is_due, is_long) =
            (self.test(IntCC::Equal, phase, 0), self.test(IntCC::UnsignedGreaterThan, length, LONG));
        let is_time = self.builder.ins().band(is_due, is_long);
        self.when(is_time, Odds::Rare, |this| {
            let first = (if from == End::Back { -3 } else { 2 }) * BATCH * VALUE as i64 + layout::SLOTS as i64;
            let operands = [this.add(address, first), this.int(BATCH)];
            this.call_helper(helpers::prefetch as *const (), &operands, 0);
        });
    }

    pub fn gather(&mut self, slot: u32) {
        self.top();
        let list = self.list_in(slot);
        let (item, slow, end) = (self.pop(), self.block_for_odds(Odds::Rare), self.block_with(2));
        let longer = self.add_item(list, End::Back, item, slow, |this| {
            let count = this.load(list.buffer, 0);
            this.test(IntCC::Equal, count, 1)
        });
        self.jump(end, &[longer, list.buffer]);

        self.builder.switch_to_block(slow);
        let [head, payload] = self.owned_words(item);
        let list =
            self.call_helper(helpers::gather as *const (), &[self.machine, list.head, list.buffer, head, payload], 2);
        let has_failed = self.test(IntCC::Equal, list[0], LEFT);
        *self.slot(slot) = self.null();
        self.leave_after_if(has_failed);
        self.jump(end, &list);
        self.builder.switch_to_block(end);
        *self.slot(slot) = Item::Any(self.builder.block_params(end)[0], self.builder.block_params(end)[1]);
    }
}
