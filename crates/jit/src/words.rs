//! Built-in words, each done in the quickest way that suits what it has been given so far.

use crate::memory::VALUE;
use crate::translator::{Flow, Odds, Translator};
use crate::values::{Item, Kind};
use catena_engine::code::{Access, Case};
use catena_engine::native::{Guess, LEFT, NONE, helpers, layout};
use catena_engine::word::{Direct, Quick};
use catena_engine::{Op, Word};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Value, types::I32};

impl Translator<'_, '_> {
    pub fn word(&mut self, op: &Op, word: &'static Word) -> Flow {
        let (body, guess) = (&word.body, self.guess());
        if guess != Guess::Anything && body.builds.is_some_and(|build| self.build(build)) {
            return Flow::Continues;
        }
        if let Some(table) = self.table_of_code(word) {
            return self.end_with(|this| this.pick_from(&table, word));
        }
        if self.record_access(word) || self.combine_booleans(word) || self.compute(op) {
            return Flow::Continues;
        }
        let case =
            guess.case_of(word).or(body.cases.first().filter(|_| guess == Guess::Usual && matches!(op, Op::Access(_))));
        if case.is_some_and(|case| self.access(word, case)) || self.call_in_registers(word) {
            return Flow::Continues;
        }
        let helper = if matches!(op, Op::Native(_) | Op::Access(_)) {
            helpers::word as *const ()
        } else {
            helpers::slow_path as *const ()
        };
        let word = self.address(word);
        self.call_with_stack(helper, &[word], body.is_pure())
    }

    pub fn can_call_in_registers(&self, word: &Word) -> bool {
        word.body.direct.is_some() || (word.body.quick.is_some() && self.guess() != Guess::Anything)
    }

    /// Calls a word without the stack in memory, and tells whether that could be done.
    pub fn call_in_registers(&mut self, word: &Word) -> bool {
        match (word.body.direct, word.body.quick) {
            (direct, Some(quick))
                if self.guess() == Guess::Quick || (direct.is_none() && self.guess() != Guess::Anything) =>
            {
                self.call_quick(quick)
            }
            (Some(direct), _) => self.call_direct(direct),
            _ => return false,
        }
        true
    }

    /// The machine, and the words of the top values, each of which owns a reference from now on.
    pub fn owned_operands(&mut self, count: usize) -> Vec<Value> {
        self.raw_operands(count);
        if !self.may_go_on_borrowing {
            self.end_borrowing();
        }
        let mut words = vec![self.machine];
        for index in self.state.stack.len() - count..self.state.stack.len() {
            let item = self.state.stack[index];
            let [head, payload] = self.owned_words(item);
            if matches!(item, Item::Fresh(_) | Item::Borrowed(..))
                || matches!(item, Item::Constant(constant) if constant.head & layout::COUNTED != 0)
            {
                self.state.stack[index] = Item::Any(head, payload);
            }
            words.extend([head, payload]);
        }
        words
    }

    /// Calls a function that may claim a container, and so needs to see who else holds that.
    pub fn call_claiming(&mut self, function: *const (), words: &[Value], operands: usize) -> Vec<Value> {
        let beneath = &self.state.stack[..self.state.stack.len() - operands];
        let others = beneath.iter().rev().chain(self.state.held.iter().rev()).copied();
        let others: Vec<Item> =
            others.filter(|item| matches!(item, Item::Any(..))).take(layout::MOST_AT_HAND).collect();
        if others.is_empty() {
            return self.call_helper(function, words, 2);
        }
        for (index, other) in others.iter().enumerate() {
            self.write_value(*other, self.machine, layout::AT_HAND + index * VALUE);
        }
        let (count, none) = (self.int(others.len() as i64), self.int(0));
        self.store(count, self.machine, layout::AT_HAND_COUNT);
        let result = self.call_helper(function, words, 2);
        self.store(none, self.machine, layout::AT_HAND_COUNT);
        result
    }

    pub fn call_direct(&mut self, Direct { takes, gives, has_context, address }: Direct) {
        let words = self.owned_operands(takes);
        let last = if has_context {
            self.call_claiming(address(), &words, takes)
        } else {
            self.call_helper(address(), &words, 2)
        };
        self.state.stack.truncate(self.state.stack.len() - takes);
        let has_failed = self.test(IntCC::Equal, last[0], LEFT);
        self.leave_after_if(has_failed);
        for index in 0..gives {
            let result = if index + 1 == gives {
                Item::Any(last[0], last[1])
            } else {
                self.read_value(self.machine, layout::RESULTS + index * VALUE)
            };
            self.state.stack.push(result);
        }
    }

    fn call_quick(&mut self, quick: Quick) {
        let words = self.owned_operands(quick.takes);
        let result = self.call_claiming((quick.address)(), &words, quick.takes);
        let is_done = self.test(IntCC::NotEqual, result[0], NONE);
        self.expect(is_done);
        self.replace(quick.takes, Item::Any(result[0], result[1]));
    }

    /// Does a word of one result inline, where `inline` may go to the block that it is given, for a call of the word.
    /// It gives the result, with a reference, and has dealt with those of the operands. Nothing may be borrowed unless
    /// the word frees and changes nothing.
    pub fn inline_or_call(
        &mut self,
        word: &Word,
        operands: usize,
        inline: impl FnOnce(&mut Self, Block) -> [Value; 2],
        before_call: impl FnOnce(&mut Self),
    ) {
        let (before, otherwise, end) = (self.state.clone(), self.block_for_odds(Odds::Rare), self.block_with(2));
        let result = inline(self, otherwise);
        self.jump(end, &result);

        self.builder.switch_to_block(otherwise);
        self.state = before.clone();
        before_call(self);
        self.may_go_on_borrowing = true;
        self.call_in_registers(word);
        self.may_go_on_borrowing = false;
        let result = self.pop();
        let result = self.owned_words(result);
        self.jump(end, &result);

        self.builder.switch_to_block(end);
        self.state = before;
        let result = self.builder.block_params(end);
        self.replace(operands, Item::Any(result[0], result[1]));
    }

    /// The operands of a case in the order of its access.
    pub fn operands_of(&mut self, case: Case) -> Vec<Item> {
        let mut operands = self.operands(case.access.takes());
        if case.is_swapped {
            operands[case.access.takes() - 2..].reverse();
        }
        operands
    }

    /// Whether nothing that will be read again holds this container but the operand.
    ///
    /// A variable that the result goes straight into does not count: it need not even lend it.
    pub fn is_sole_holder(&mut self, head: Value, block: Value) -> Value {
        let (count, mut allowed) = (self.load(block, 0), self.int(1));
        if let Some(variable) = self.destination() {
            let variables = self.load(self.machine, layout::VARIABLES);
            let old = self.read_value(variables, variable.index() * VALUE);
            let [old_head, old_block] = self.words(old);
            let is_same = self.are_both_equal([old_head, old_block], [head, block]);
            let is_same = self.widened(is_same);
            allowed = self.add(is_same, 1);
        }
        self.equal(count, allowed)
    }

    /// The variable that the result of this instruction goes straight into.
    pub fn destination(&self) -> Option<catena_values::Variable> {
        let (ops, mut pc) = (self.job.ops(), self.pc + 1);
        loop {
            match ops[pc] {
                Op::Store(variable) => return Some(variable),
                Op::Dup | Op::Release | Op::Clear(_) => pc += 1,
                // Every cycle has a `Loop` in it, so following jumps ends.
                Op::Jump(target) => pc = target as usize,
                _ => return None,
            }
        }
    }

    /// Goes to `otherwise` if an item is a large container, whose new place the word has to note.
    pub fn skip_if_large(&mut self, item: Item, otherwise: Block) {
        if item.kind() != Kind::Any {
            return;
        }
        let [head, block] = self.words(item);
        let kind = self.mask(head, 0xff);
        let is_list = self.test(IntCC::Equal, kind, layout::EMPTY_LIST | layout::COUNTED);
        self.when(is_list, Odds::Common, |this| {
            let is_small =
                this.test(IntCC::UnsignedLessThan, head, (layout::NEEDS_HOME + 1) << layout::LIST_LENGTH_SHIFT);
            this.skip_unless(is_small, otherwise);
        });
        let is_record = self.test(IntCC::Equal, kind, layout::RECORD);
        self.when(is_record, Odds::Common, |this| {
            let length = this.load_as(I32, block, layout::RECORD_LENGTH);
            let length = this.widened(length);
            let is_small = this.test(IntCC::UnsignedLessThanOrEqual, length, layout::NEEDS_HOME);
            this.skip_unless(is_small, otherwise);
        });
    }
}

pub(crate) fn has_case(word: &Word, is_it: impl Fn(Access) -> bool) -> bool {
    word.body.cases.iter().any(|case| is_it(case.access))
}
