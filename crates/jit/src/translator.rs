//! The translator's state, and the small steps that all its parts take.

use crate::blocks::Blocks;
use crate::bounds::{Bounds, Test};
use crate::branches::Speculation;
use crate::values::Item;
use catena_core::Variable;
use catena_core::native::{Entry, Job, Reason, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockArg, FuncRef, InstBuilder, MemFlagsData, Type, Value, types::I64};
use cranelift_frontend::FunctionBuilder;

/// What is in registers at one point of one path.
#[derive(Clone, Default)]
pub(crate) struct State {
    /// The top of the data stack. The rest is in memory.
    pub stack: Vec<Item>,
    /// All the frame's slots.
    pub held: Vec<Item>,
    /// Values without heap that variables are known to hold. The variables in memory are always up to date.
    pub variables: Vec<(Variable, Item)>,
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
    let mut translator =
        Translator { builder, job, machine, itself, state, pc: 0, blocks, last_test: None, speculation: None };
    match entry {
        Entry::WithTop => translator.state.stack.push(Item::Any(operands[0], operands[1])),
        Entry::Integers(_) => translator.state.stack.extend(operands.iter().map(|int| Item::Int(*int, Bounds::ANY))),
        Entry::At(pc) => {
            (translator.pc, translator.state.held) = (pc, translator.pop_from(layout::HELD, translator.job.slots()))
        }
    }
    translator.go_to(translator.pc);
    translator.translate_blocks();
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
        (0..words).for_each(|_| _ = self.builder.append_block_param(block, I64));
        block
    }

    pub fn jump(&mut self, block: Block, values: &[Value]) {
        self.builder.ins().jump(block, &arguments(values));
    }

    /// If the condition is `when`, does `aside`, which must end its block. It does not change the state.
    pub fn divert(&mut self, condition: Value, when: bool, is_rare: bool, aside: impl FnOnce(&mut Self)) {
        let (other, rest, state) = (self.new_block(), self.new_block(), self.state.clone());
        let (yes, no) = if when { (other, rest) } else { (rest, other) };
        self.builder.ins().brif(condition, yes, &[], no, &[]);
        if is_rare {
            self.builder.set_cold_block(other);
        }
        self.builder.switch_to_block(other);
        aside(self);
        self.builder.switch_to_block(rest);
        self.state = state;
    }

    /// Does `body` if the condition holds.
    pub fn when(&mut self, condition: Value, is_rare: bool, body: impl FnOnce(&mut Self)) {
        let (then, end) = (self.new_block(), self.new_block());
        self.builder.ins().brif(condition, then, &[], end, &[]);
        if is_rare {
            self.builder.set_cold_block(then);
        }
        self.builder.switch_to_block(then);
        body(self);
        self.jump(end, &[]);
        self.builder.switch_to_block(end);
    }

    /// Leaves the instruction to the interpreter unless the condition holds. Its operands must still be in the state.
    pub fn expect(&mut self, condition: Value) {
        self.divert(condition, false, true, Self::miss);
    }

    pub fn expect_not(&mut self, condition: Value) {
        self.divert(condition, true, true, Self::miss);
    }

    fn miss(&mut self) {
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
