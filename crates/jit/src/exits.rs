//! The ways out to the interpreter.
//!
//! Nearly every instruction has one, so they must be small: a way out only stores registers in a row of words, and a
//! table says what they mean. Each slot has two words of the row to itself. A frame with many slots stores them there
//! as it goes, so that its ways out need not. Ways out that have the same stores share the code for them.

use crate::translator::Translator;
use crate::values::Item;
use catena_engine::native::{Departure, LEFT, Part, Reason, helpers};
use cranelift_codegen::ir::{Block, InstBuilder, Opcode, StackSlot, Value, types::I64};
use foldhash::HashMap;

/// So many slots are left to the ways out.
const FEW_SLOTS: usize = 3;

/// A register, and its place in the row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Store {
    place: usize,
    register: Value,
}

/// A block that makes some stores, and passes the address of the table on.
struct Stage {
    block: Block,
    stores: Vec<Store>,
    next: Option<Block>,
}

pub(crate) struct Exits {
    row: StackSlot,
    /// By all the stores that a block and those after it make.
    blocks: HashMap<Vec<Store>, Block>,
    stages: Vec<Stage>,
}

impl Exits {
    pub fn new(row: StackSlot) -> Exits {
        Exits { row, blocks: HashMap::default(), stages: Vec::new() }
    }
}

/// The stores for an item that has the two words from this place on. A number is where its payload would be.
fn stores_of(item: Item, place: usize) -> Vec<Store> {
    match item {
        Item::Int(register, _) | Item::Float(register) | Item::Bool(register) => {
            vec![Store { place: place + 1, register }]
        }
        _ => item
            .unknown()
            .into_iter()
            .flatten()
            .zip(place..)
            .map(|(register, place)| Store { place, register })
            .collect(),
    }
}

fn stores_of_slots(held: &[Item]) -> Vec<Store> {
    held.iter().enumerate().flat_map(|(slot, item)| stores_of(*item, 2 * slot)).collect()
}

/// A way out, while it is being worked out.
struct Description {
    stores: Vec<Store>,
    /// The first place that nothing has.
    free: usize,
}

impl Translator<'_, '_> {
    /// Whether the row has the register's bits already, perhaps from before its kind was known.
    fn is_made(&self, store: &Store) -> bool {
        let graph = &self.builder.func.dfg;
        let conversion = graph.value_def(store.register).inst();
        let conversion =
            conversion.filter(|made| matches!(graph.insts[*made].opcode(), Opcode::Bitcast | Opcode::Ireduce));
        let source = conversion.map(|made| Store { register: graph.inst_args(made)[0], ..*store });
        self.state.stored.iter().any(|made| made == store || Some(*made) == source)
    }

    fn make_store(&mut self, Store { place, register }: Store) {
        let size = &mut self.builder.func.sized_stack_slots[self.exits.row].size;
        *size = (*size).max(8 * (place as u32 + 1));
        let row = self.builder.ins().stack_addr(I64, self.exits.row, 0);
        self.store(register, row, 8 * place);
    }

    /// Stores the slots, if more than so many registers would otherwise be left to the ways out.
    fn store_slots(&mut self, held: &[Item], tolerated: usize) {
        let mut stores = stores_of_slots(held);
        stores.retain(|store| !self.is_made(store));
        if held.len() > FEW_SLOTS && stores.len() > tolerated {
            for store in stores {
                self.make_store(store);
                self.state.stored.retain(|made| made.place != store.place);
                self.state.stored.push(store);
            }
        }
    }

    /// Before an instruction that may leave.
    pub fn keep_exits_small(&mut self) {
        self.store_slots(&self.state.held.clone(), 2 * FEW_SLOTS);
    }

    /// Before a jump to a block that has these as its slots.
    pub fn store_slots_for_join(&mut self, held: &[Item]) {
        self.store_slots(held, 0);
    }

    /// At the start of such a block.
    pub fn note_slots_stored(&mut self) {
        if self.state.held.len() > FEW_SLOTS {
            self.state.stored = stores_of_slots(&self.state.held);
        }
    }

    /// Ends the block by leaving for the interpreter, which goes on at `pc`.
    pub fn leave(&mut self, pc: usize, reason: Reason) {
        let mut departure = Departure { code: self.job.code(), pc, reason, held: Vec::new(), stack: Vec::new() };
        let mut description = Description { stores: Vec::new(), free: 2 * self.state.held.len() };
        for (slot, item) in self.state.held.iter().enumerate() {
            self.describe(*item, Some(2 * slot), &mut departure.held, &mut description);
        }
        description.stores.retain(|store| !self.is_made(store));
        let of_slots = description.stores.len();
        for item in &self.state.stack {
            self.describe(*item, None, &mut departure.stack, &mut description);
        }
        // The slots change less often than the stack, so they are a stage of their own.
        let last = self.stage(&[], 0, None);
        let slots = self.stage(&description.stores[..of_slots], 0, Some(last));
        let first = self.stage(&description.stores, of_slots, Some(slots));
        let departure = self.address(self.job.keep(departure));
        self.jump(first, &[departure]);
    }

    fn describe(&self, item: Item, place: Option<usize>, parts: &mut Vec<Part>, description: &mut Description) {
        if let Item::Fresh(number) = item {
            for part in &self.fresh[number].parts {
                self.describe(*part, None, parts, description);
            }
        }
        let place = place.unwrap_or_else(|| {
            description.free += 2;
            description.free - 2
        });
        description.stores.extend(stores_of(item, place));
        parts.push(match item {
            Item::Int(..) => Part::Int(place + 1),
            Item::Float(_) => Part::Float(place + 1),
            Item::Bool(_) => Part::Bool(place + 1),
            Item::Any(..) => Part::Owned(place),
            Item::Borrowed(..) => Part::Borrowed(place),
            Item::Constant(constant) => Part::Constant(constant),
            Item::Fresh(number) => self.fresh[number].as_part(),
        });
    }

    /// The block that makes the stores from `first` on, and leaves the others to the next.
    fn stage(&mut self, stores: &[Store], first: usize, next: Option<Block>) -> Block {
        if let Some(block) = self.exits.blocks.get(stores) {
            return *block;
        }
        let block = self.builder.create_block();
        self.builder.append_block_param(block, I64);
        self.builder.set_cold_block(block);
        self.exits.blocks.insert(stores.to_vec(), block);
        self.exits.stages.push(Stage { block, stores: stores[first..].to_vec(), next });
        block
    }

    pub fn translate_exits(&mut self) {
        for Stage { block, stores, next } in std::mem::take(&mut self.exits.stages).into_iter().rev() {
            self.builder.switch_to_block(block);
            let departure = self.builder.block_params(block)[0];
            for store in stores {
                self.make_store(store);
            }
            if let Some(next) = next {
                self.jump(next, &[departure]);
            } else {
                let row = self.builder.ins().stack_addr(I64, self.exits.row, 0);
                self.call_helper(helpers::leave as *const (), &[self.machine, departure, row], 0);
                let left = self.bits(LEFT);
                self.builder.ins().return_(&[left, left]);
            }
        }
    }
}
