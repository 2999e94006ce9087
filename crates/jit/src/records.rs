//! The common cases of words on records.
//!
//! For a constant key, each place in the code remembers the key table that it last saw, and where the key is in it.

use crate::fresh::Form;
use crate::translator::Translator;
use crate::values::{Item, Kind};
use crate::words::has_case;
use catena_engine::Word;
use catena_engine::code::{Access, Case};
use catena_engine::native::helpers::{self, FieldCache};
use catena_engine::native::{Guess, LEFT, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

impl Translator<'_, '_> {
    /// Does the word, if it is a common case on a record by what is known of its top operand, and tells whether it has.
    pub fn record_access(&mut self, word: &Word) -> bool {
        let Some(top) = self.state.stack.last().copied().filter(|_| self.can_call_in_registers(word)) else {
            return false;
        };
        if let Item::Fresh(number) = top {
            return self.guess() != Guess::Anything
                && has_case(word, |access| matches!(access, Access::Merge))
                && self.merge(number);
        }
        let Some(key) = self.constant_in(top).filter(|key| key.as_text().is_some()) else { return false };
        if word.body.gets_field(&key) {
            self.get_field(word, key);
        } else if word.body.cases.iter().any(|case| matches!(case.access, Access::SetField) && !case.is_swapped) {
            self.set_field(word, key);
        } else {
            return false;
        }
        true
    }

    /// A look at a record with any key.
    pub fn peek(&mut self, case: &'static Case) {
        let [record, key] = self.operands_of(*case)[..] else { return };
        let operands = [&[self.address(&case.access)][..], &self.words(record), &self.words(key)].concat();
        let found = self.call_helper(helpers::peek as *const (), &operands, 2);
        self.expect(found[0]);
        let result = match case.access {
            Access::HasKey(_) => self.typed(Kind::Bool, found[1]),
            _ => Item::Borrowed(found[0], found[1]),
        };
        self.replace(2 - usize::from(case.keeps), result);
        self.release(key);
        if !case.keeps {
            self.release(record);
        }
    }

    /// `record value key → record` for any key, or with the top two exchanged.
    pub fn put(&mut self, case: Case) {
        let mut words = self.owned_operands(3);
        if case.is_swapped {
            words[3..].rotate_left(2);
        }
        words.push(self.int(self.destination().map_or(-1, |variable| variable.index() as i64)));
        let result = self.call_claiming(helpers::put as *const (), &words, 3);
        self.expect(result[0]);
        self.state.stack.truncate(self.state.stack.len() - 3);
        let has_failed = self.test(IntCC::Equal, result[0], LEFT);
        self.leave_after_if(has_failed);
        self.state.stack.push(Item::Any(result[0], result[1]));
    }

    /// The address from which the field is [`layout::SLOTS`] away, if the cache knows the value's table.
    fn field_address(&mut self, [head, block]: [Value; 2], cache: *const FieldCache, otherwise: Block) -> Value {
        let is_record = self.test(IntCC::Equal, head, layout::RECORD);
        self.skip_unless(is_record, otherwise);
        let cache = self.address(cache);
        let (keys, known) = (self.load(block, layout::RECORD_KEYS), self.load(cache, FieldCache::KEYS));
        let is_known = self.equal(keys, known);
        self.skip_unless(is_known, otherwise);
        let offset = self.load(cache, FieldCache::OFFSET);
        self.builder.ins().iadd(block, offset)
    }

    fn learn_field(&mut self, [head, block]: [Value; 2], cache: *const FieldCache) {
        let cache = self.address(cache);
        self.call_helper(helpers::learn_field as *const (), &[cache, head, block], 0);
    }

    /// `record key → value`
    fn get_field(&mut self, word: &Word, key: catena_values::Value) {
        let cache = self.job.keep(FieldCache::new(key));
        let record = self.operands(2)[0];
        // Reading changes nothing, so others may go on borrowing, unless this may be the last reference.
        if let Item::Any(..) = record {
            self.end_borrowing();
        }
        let words = self.words(record);
        let inline = |this: &mut Self, otherwise| {
            let address = this.field_address(words, cache, otherwise);
            let value = this.read_value(address, layout::SLOTS);
            let ([head, payload], end) = (this.words(value), this.new_block());
            let is_counted = this.mask(head, layout::COUNTED);
            this.skip_unless(is_counted, end);
            let kind = this.mask(head, 0xff);
            let is_plain = this.test(IntCC::UnsignedLessThan, kind, layout::OBJECT);
            this.skip_unless(is_plain, otherwise);
            this.count_up(payload);
            this.jump(end, &[]);
            this.builder.switch_to_block(end);
            this.state.stack.truncate(this.state.stack.len() - 2);
            this.release(record);
            [head, payload]
        };
        self.inline_or_call(word, 2, inline, |this| this.learn_field(words, cache));
    }

    /// `record value key → record`
    fn set_field(&mut self, word: &Word, key: catena_values::Value) {
        let cache = self.job.keep(FieldCache::new(key));
        self.operands(3);
        self.end_borrowing();
        let [record, value, _] = self.operands(3)[..] else { return };
        let words @ [head, block] = self.words(record);
        let inline = |this: &mut Self, otherwise| {
            let address = this.field_address(words, cache, otherwise);
            this.replace_in_place(record, address, value, otherwise);
            [head, block]
        };
        self.inline_or_call(word, 3, inline, |this| this.learn_field(words, cache));
    }

    /// Overwrites a slot of a container, or goes to `otherwise` if anybody could tell.
    pub fn replace_in_place(&mut self, container: Item, address: Value, new: Item, otherwise: Block) {
        let [head, block] = self.words(container);
        let is_sole = if let Item::Any(..) = container { self.is_sole_holder(head, block) } else { self.int(0) };
        self.skip_unless(is_sole, otherwise);
        self.skip_if_large(new, otherwise);
        let old = self.read_value(address, layout::SLOTS);
        self.write_value(new, address, layout::SLOTS);
        self.release(old);
    }

    /// `record record → record`, where the second is fresh: its entries are put into the first, and it is never made.
    fn merge(&mut self, number: usize) -> bool {
        let fresh = self.fresh[number].clone();
        let entry = match (&fresh.form, fresh.parts.as_slice()) {
            (Form::Entry, [key, value]) => [*key, *value],
            (Form::Record(keys), [value]) => {
                self.job.keep(keys.clone());
                [self.constant(&keys.list()[0]), *value]
            }
            _ => return false,
        };
        self.raw_operands(2);
        let record = self.operand_made(1);
        let [head, _] = self.words(record);
        let is_record = self.test(IntCC::Equal, head, layout::RECORD);
        self.expect(is_record);
        self.state.stack.pop();
        self.state.stack.extend(entry);
        // A string is always a common case, so this never leaves with operands that the word does not take.
        self.put(Access::SetField.swapped());
        true
    }
}
