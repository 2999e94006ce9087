//! The translator's state, and the small steps that all its parts take.

use crate::blocks::Blocks;
use crate::bounds::Bounds;
use crate::exits::{Exits, Store};
use crate::fresh::Fresh;
use crate::values::Item;
use catena_engine::code::Relation;
use catena_engine::native::{Entry, Guess, Job, Reason, layout};
use catena_values::{Identity, Variable};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    Block, BlockArg, FuncRef, InstBuilder, MemFlagsData, StackSlot, StackSlotData, StackSlotKind, Type, Value,
    types::I64,
};
use cranelift_frontend::FunctionBuilder;
use foldhash::HashMap;

/// What is in registers at one point of one path.
#[derive(Clone, Default)]
pub(crate) struct State {
    /// The top of the data stack. The rest is in memory.
    pub stack: Vec<Item>,
    /// All the frame's slots.
    pub held: Vec<Item>,
    /// The variables in memory are always up to date.
    pub variables: Vec<Known>,
    /// What is in the row of the ways out.
    pub stored: Vec<Store>,
}

/// A variable, and a value without heap that it is known to hold.
#[derive(Clone, Copy)]
pub(crate) struct Known {
    pub variable: Variable,
    pub item: Item,
}

/// A register that tells whether another is in a relation to a constant.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    pub flag: Value,
    pub tested: Value,
    pub relation: Relation,
    pub constant: i64,
}

/// While an arm is computed that may not be the one taken.
#[derive(Clone, Copy)]
pub(crate) struct Speculation {
    /// Where to go if an expectation fails: to a real branch.
    pub retreat: Block,
    pub condition: Value,
    pub is_taken_when: bool,
}

/// How often a path is taken. A rare one is laid out of the way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Odds {
    Common,
    Rare,
}

/// Whether a path goes on with the next instruction.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flow {
    Continues,
    Ends,
}

pub(crate) struct Translator<'a, 'b> {
    pub builder: FunctionBuilder<'a>,
    pub job: &'a mut Job<'b>,
    pub machine: Value,
    pub itself: FuncRef,
    pub state: State,
    /// The instruction being translated.
    pub pc: usize,
    pub blocks: Blocks,
    pub exits: Exits,
    /// The containers that [`Item::Fresh`] stands for.
    pub fresh: Vec<Fresh>,
    /// The values that [`Item::Constant`] stands for.
    pub constants: HashMap<Identity, catena_values::Value>,
    /// Room in the native frame, for values on their way to a helper.
    room: StackSlot,
    /// The word that is being called shares the rest of its path with inline code, which has dealt with borrowing.
    pub may_go_on_borrowing: bool,
    pub last_test: Option<Test>,
    pub speculation: Option<Speculation>,
}

pub(crate) fn translate<'a>(
    mut builder: FunctionBuilder<'a>,
    job: &'a mut Job<'_>,
    itself: FuncRef,
) -> FunctionBuilder<'a> {
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    let (machine, operands) = (builder.block_params(start)[0], builder.block_params(start)[1..].to_vec());
    let (entry, blocks, state) = (job.entry, Blocks::new(job.ops()), State::default());
    let [room, row] =
        [(); 2].map(|()| builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3)));
    let (exits, fresh, constants) = (Exits::new(row), Vec::new(), HashMap::default());
    let mut translator = Translator {
        may_go_on_borrowing: false,
        exits,
        fresh,
        constants,
        room,
        builder,
        job,
        machine,
        itself,
        state,
        pc: 0,
        blocks,
        last_test: None,
        speculation: None,
    };
    match entry {
        Entry::WithTop => translator.state.stack.push(Item::Any(operands[0], operands[1])),
        Entry::Integers(_) => translator.state.stack.extend(operands.iter().map(|int| Item::Int(*int, Bounds::ANY))),
        Entry::Values(_) => {
            translator.state.stack.extend(operands.chunks(2).map(|words| Item::Any(words[0], words[1])))
        }
        Entry::At(pc) => {
            translator.pc = pc;
            translator.state.held = translator.pop_from(layout::HELD, translator.job.slots());
        }
    }
    translator.go_to(translator.pc);
    translator.translate_blocks();
    translator.translate_exits();
    translator.builder.seal_all_blocks();
    translator.builder
}

pub(crate) fn arguments(values: &[Value]) -> Vec<BlockArg> {
    values.iter().copied().map(BlockArg::Value).collect()
}

impl Translator<'_, '_> {
    pub fn int(&mut self, number: i64) -> Value {
        self.builder.ins().iconst(I64, number)
    }

    pub fn bits(&mut self, bits: u64) -> Value {
        self.int(bits.cast_signed())
    }

    pub fn address<T>(&mut self, pointer: *const T) -> Value {
        self.bits(pointer.expose_provenance() as u64)
    }

    pub fn add(&mut self, value: Value, number: i64) -> Value {
        let number = self.int(number);
        self.builder.ins().iadd(value, number)
    }

    pub fn mask(&mut self, value: Value, bits: u64) -> Value {
        let bits = self.bits(bits);
        self.builder.ins().band(value, bits)
    }

    pub fn test(&mut self, condition: IntCC, value: Value, bits: u64) -> Value {
        let bits = self.bits(bits);
        self.builder.ins().icmp(condition, value, bits)
    }

    pub fn equal(&mut self, a: Value, b: Value) -> Value {
        self.builder.ins().icmp(IntCC::Equal, a, b)
    }

    pub fn are_both_equal(&mut self, a: [Value; 2], b: [Value; 2]) -> Value {
        let (first, second) = (self.equal(a[0], b[0]), self.equal(a[1], b[1]));
        self.builder.ins().band(first, second)
    }

    pub fn widened(&mut self, narrow: Value) -> Value {
        self.builder.ins().uextend(I64, narrow)
    }

    pub fn load_as(&mut self, kind: Type, base: Value, offset: usize) -> Value {
        self.builder.ins().load(kind, MemFlagsData::trusted(), base, offset as i32)
    }

    pub fn load(&mut self, base: Value, offset: usize) -> Value {
        self.load_as(I64, base, offset)
    }

    pub fn store(&mut self, value: Value, base: Value, offset: usize) {
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset as i32);
    }

    /// A block that is laid out of the way if the current one is.
    pub fn new_block(&mut self) -> Block {
        let block = self.builder.create_block();
        if self.builder.current_block().is_some_and(|current| self.builder.func.layout.is_cold(current)) {
            self.builder.set_cold_block(block);
        }
        block
    }

    pub fn block_with(&mut self, words: usize) -> Block {
        let block = self.new_block();
        for _ in 0..words {
            self.builder.append_block_param(block, I64);
        }
        block
    }

    pub fn jump(&mut self, block: Block, values: &[Value]) {
        self.builder.ins().jump(block, &arguments(values));
    }

    /// If the condition holds, goes `aside`, which must end its block. The state is as it was for the other path.
    pub fn divert_if(&mut self, condition: Value, odds: Odds, aside: impl FnOnce(&mut Self)) {
        let (other, rest) = (self.block_for_odds(odds), self.new_block());
        self.builder.ins().brif(condition, other, &[], rest, &[]);
        self.fill_aside(other, rest, aside);
    }

    /// The same if the condition does not hold.
    pub fn divert_unless(&mut self, condition: Value, odds: Odds, aside: impl FnOnce(&mut Self)) {
        let (other, rest) = (self.block_for_odds(odds), self.new_block());
        self.builder.ins().brif(condition, rest, &[], other, &[]);
        self.fill_aside(other, rest, aside);
    }

    fn fill_aside(&mut self, other: Block, rest: Block, aside: impl FnOnce(&mut Self)) {
        let state = self.state.clone();
        self.builder.switch_to_block(other);
        aside(self);
        self.builder.switch_to_block(rest);
        self.state = state;
    }

    pub fn block_for_odds(&mut self, odds: Odds) -> Block {
        let block = self.new_block();
        if odds == Odds::Rare {
            self.builder.set_cold_block(block);
        }
        block
    }

    /// Goes to a block without parameters unless the condition holds.
    pub fn skip_unless(&mut self, condition: Value, block: Block) {
        let rest = self.new_block();
        self.builder.ins().brif(condition, rest, &[], block, &[]);
        self.builder.switch_to_block(rest);
    }

    /// The address of room for so many bytes, which holds until the next time.
    pub fn room(&mut self, bytes: usize) -> Value {
        let size = &mut self.builder.func.sized_stack_slots[self.room].size;
        *size = (*size).max(bytes as u32);
        self.builder.ins().stack_addr(I64, self.room, 0)
    }

    pub fn guess(&self) -> Guess {
        self.job.guess(self.pc)
    }

    /// Does `body` if the condition holds.
    pub fn when(&mut self, condition: Value, odds: Odds, body: impl FnOnce(&mut Self)) {
        let (then, end) = (self.block_for_odds(odds), self.new_block());
        self.builder.ins().brif(condition, then, &[], end, &[]);
        self.builder.switch_to_block(then);
        body(self);
        self.jump(end, &[]);
        self.builder.switch_to_block(end);
    }

    /// Leaves the instruction to the interpreter unless the condition holds. Its operands must still be in the state.
    pub fn expect(&mut self, condition: Value) {
        self.divert_unless(condition, Odds::Rare, Self::miss);
    }

    pub fn expect_not(&mut self, condition: Value) {
        self.divert_if(condition, Odds::Rare, Self::miss);
    }

    pub fn miss(&mut self) {
        match self.speculation {
            Some(speculation) => self.jump(speculation.retreat, &[]),
            None => self.leave(self.pc, Reason::WrongGuess),
        }
    }

    /// The value, or 0 if this is an arm that is computed but not taken.
    pub fn if_taken(&mut self, value: Value) -> Value {
        let Some(Speculation { condition, is_taken_when, .. }) = self.speculation else { return value };
        let zero = self.int(0);
        let (yes, no) = if is_taken_when { (value, zero) } else { (zero, value) };
        self.builder.ins().select(condition, yes, no)
    }
}
