//! The steps of loops over lists.

use crate::memory::VALUE;
use crate::translator::{Odds, Translator};
use crate::values::{Item, Kind};
use catena_engine::code::End;
use catena_engine::native::{LEFT, helpers, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

/// A list in registers.
struct List {
    head: Value,
    buffer: Value,
    start: Value,
    length: Value,
}

impl Translator<'_, '_> {
    /// The list in a slot, which from now on owns it.
    fn list_in(&mut self, slot: u32) -> List {
        let item = *self.slot(slot);
        let [head, buffer] = self.owned_words(item);
        *self.slot(slot) = Item::Any(head, buffer);
        self.expect_list(head, buffer)
    }

    /// `list index → item`
    pub fn item(&mut self) {
        let (index, list) = (self.operand(0, Kind::Int), self.operands(2)[0]);
        let [head, buffer] = self.words(list);
        let List { start, length, .. } = self.expect_list(head, buffer);
        let is_there = self.builder.ins().icmp(IntCC::UnsignedLessThan, index, length);
        self.expect(is_there);
        let position = self.builder.ins().iadd(start, index);
        let address = self.slot_address(buffer, position);
        let item = self.read_value(address, layout::LIST_ITEMS);
        self.retain(item);
        self.release(list);
        self.replace(2, item);
    }

    fn expect_list(&mut self, head: Value, buffer: Value) -> List {
        let kind = self.mask(head, 0xff & !layout::COUNTED);
        let is_list = self.test(IntCC::Equal, kind, layout::EMPTY_LIST);
        self.expect(is_list);
        let [start, length] = [layout::LIST_START_SHIFT, layout::LIST_LENGTH_SHIFT].map(|shift| {
            let shift = self.int(shift.into());
            self.builder.ins().ushr(head, shift)
        });
        List { head, buffer, start: self.mask(start, catena_values::List::MAX_LEN as u64), length }
    }

    fn slot_address(&mut self, buffer: Value, index: Value) -> Value {
        let size = self.int(VALUE as i64);
        let offset = self.builder.ins().imul(index, size);
        self.builder.ins().iadd(buffer, offset)
    }

    fn buffer_field(&mut self, buffer: Value, offset: usize) -> Value {
        let field = self.load_as(I32, buffer, offset);
        self.builder.ins().uextend(I64, field)
    }

    fn set_buffer_field(&mut self, value: Value, buffer: Value, offset: usize) {
        let field = self.builder.ins().ireduce(I32, value);
        self.store(field, buffer, offset);
    }

    /// Whether the list alone has its buffer, whose field at `offset` is `index`.
    fn is_alone_at(&mut self, buffer: Value, offset: usize, index: Value) -> Value {
        let (count, field) = (self.load(buffer, 0), self.buffer_field(buffer, offset));
        let (is_alone, is_at) =
            (self.test(IntCC::Equal, count, 1), self.builder.ins().icmp(IntCC::Equal, field, index));
        self.builder.ins().band(is_alone, is_at)
    }

    pub fn next(&mut self, slot: u32, from: End, exit: usize) {
        let from_end = from == End::Back;
        let List { head, buffer, start, length } = self.list_in(slot);
        self.divert_unless(length, Odds::Common, |this| this.go_to(exit));
        let edge = if from_end { self.builder.ins().iadd(start, length) } else { start };
        let (index, moved_edge) =
            if from_end { (self.add(edge, -1), self.add(edge, -1)) } else { (edge, self.add(edge, 1)) };
        let address = self.slot_address(buffer, index);
        let item = self.read_value(address, layout::LIST_ITEMS);
        let ([item_head, payload], field) =
            (self.words(item), if from_end { layout::LIST_HIGH } else { layout::LIST_LOW });

        // An item that needs no heap can stay in the buffer as well.
        let (is_counted, end) = (self.mask(item_head, layout::COUNTED), self.new_block());
        self.divert_unless(is_counted, Odds::Common, |this| this.jump(end, &[]));
        self.look_ahead(address, length, from);
        let may_move = self.is_alone_at(buffer, field, edge);
        self.divert_if(may_move, Odds::Common, |this| {
            this.set_buffer_field(moved_edge, buffer, field);
            this.jump(end, &[]);
        });
        self.count_up(payload);
        self.jump(end, &[]);
        self.builder.switch_to_block(end);

        let step = i64::from(!from_end) << layout::LIST_START_SHIFT;
        *self.slot(slot) = Item::Any(self.add(head, step - (1 << layout::LIST_LENGTH_SHIFT)), buffer);
        self.state.stack.push(item);
    }

    /// Now and then, has the next items of a long list brought into the cache. Cranelift has no prefetch.
    fn look_ahead(&mut self, address: Value, length: Value, from: End) {
        const BATCH: i64 = catena_values::List::LOOK_AHEAD as i64 / 2;
        const LONG: u64 = 256;
        let (phase, end) = (self.mask(length, BATCH as u64 - 1), self.new_block());
        self.divert_if(phase, Odds::Common, |this| this.jump(end, &[]));
        let is_long = self.test(IntCC::UnsignedGreaterThan, length, LONG);
        self.when(is_long, Odds::Rare, |this| {
            let first = (if from == End::Back { -3 } else { 2 }) * BATCH * VALUE as i64 + layout::LIST_ITEMS as i64;
            let operands = [this.add(address, first), this.int(BATCH)];
            this.call_helper(helpers::prefetch as *const (), &operands, 0);
        });
        self.jump(end, &[]);
        self.builder.switch_to_block(end);
    }

    pub fn gather(&mut self, slot: u32) {
        self.top();
        let List { head, buffer, start, length } = self.list_in(slot);
        let item = self.pop();
        let ([item_head, payload], slow, end) = (self.owned_words(item), self.new_block(), self.block_with(2));
        let (is_counted, edge) = (self.mask(head, layout::COUNTED), self.builder.ins().iadd(start, length));
        self.divert_unless(is_counted, Odds::Rare, |this| this.jump(slow, &[]));
        let (is_free, capacity) =
            (self.is_alone_at(buffer, layout::LIST_HIGH, edge), self.buffer_field(buffer, layout::LIST_CAPACITY));
        let has_room = self.builder.ins().icmp(IntCC::UnsignedLessThan, edge, capacity);
        for condition in [is_free, has_room] {
            self.divert_unless(condition, Odds::Rare, |this| this.jump(slow, &[]));
        }
        let (address, new_edge) = (self.slot_address(buffer, edge), self.add(edge, 1));
        self.write_value(Item::Any(item_head, payload), address, layout::LIST_ITEMS);
        self.set_buffer_field(new_edge, buffer, layout::LIST_HIGH);
        let longer = self.add(head, 1 << layout::LIST_LENGTH_SHIFT);
        self.jump(end, &[longer, buffer]);

        self.builder.set_cold_block(slow);
        self.builder.switch_to_block(slow);
        let list = self.call_helper(helpers::gather as *const (), &[self.machine, head, buffer, item_head, payload], 2);
        let has_failed = self.test(IntCC::Equal, list[0], LEFT);
        *self.slot(slot) = self.constant(&catena_values::Value::NULL);
        self.leave_after_if(has_failed);
        self.jump(end, &list);
        self.builder.switch_to_block(end);
        *self.slot(slot) = Item::Any(self.builder.block_params(end)[0], self.builder.block_params(end)[1]);
    }
}
