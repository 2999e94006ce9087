//! Values in registers, and their reference counts.
//!
//! A copy of a value starts out *borrowed*: nothing is counted, since the original is still there. Most copies are only
//! looked at and dropped, and so cost nothing. Before anything may be freed or changed, all take a reference after all.

use crate::bounds::Bounds;
use crate::translator::{Odds, Translator};
use catena_engine::native::{helpers, layout};
use catena_values::Identity;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};

/// A value, and what is known of it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Item {
    Int(Value, Bounds),
    Float(Value),
    Bool(Value),
    /// The head and the payload. It owns a reference.
    Any(Value, Value),
    /// The same without a reference, while another item, a variable or a container has one.
    Borrowed(Value, Value),
    /// Any other constant. The code keeps it alive, so it needs no reference until it is stored.
    Constant(Identity),
    /// A container that has not been made yet, by its number.
    Fresh(usize),
}

/// What a block knows of one of its parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Int,
    Float,
    Bool,
    Any,
    Constant(Identity),
}

impl Kind {
    pub fn registers(self) -> &'static [Type] {
        match self {
            Kind::Int => &[I64],
            Kind::Float => &[F64],
            Kind::Bool => &[I8],
            Kind::Any => &[I64, I64],
            Kind::Constant(_) => &[],
        }
    }

    /// The item in the first of these registers.
    pub fn item(self, registers: &[Value]) -> Item {
        match self {
            Kind::Int => Item::Int(registers[0], Bounds::ANY),
            Kind::Float => Item::Float(registers[0]),
            Kind::Bool => Item::Bool(registers[0]),
            Kind::Any => Item::Any(registers[0], registers[1]),
            Kind::Constant(constant) => Item::Constant(constant),
        }
    }

    /// The same, and the registers that it has used are taken off.
    pub fn next_item(self, registers: &mut &[Value]) -> Item {
        self.item(registers.split_off(..self.registers().len()).unwrap_or_default())
    }

    /// The head of every value of this kind.
    pub fn head(self) -> Option<u64> {
        match self {
            Kind::Int => Some(layout::INT),
            Kind::Float => Some(layout::FLOAT),
            Kind::Bool => Some(layout::BOOL),
            _ => None,
        }
    }

    pub fn of(value: &catena_values::Value) -> Kind {
        [Kind::Int, Kind::Float, Kind::Bool]
            .into_iter()
            .find(|kind| kind.head() == Some(value.identity().head))
            .unwrap_or(Kind::Any)
    }
}

impl Item {
    pub fn kind(self) -> Kind {
        match self {
            Item::Int(..) => Kind::Int,
            Item::Float(_) => Kind::Float,
            Item::Bool(_) => Kind::Bool,
            _ => Kind::Any,
        }
    }

    /// The registers of a value of which nothing is known.
    pub fn unknown(self) -> Option<[Value; 2]> {
        if let Item::Any(head, payload) | Item::Borrowed(head, payload) = self { Some([head, payload]) } else { None }
    }

    /// A copy of an item that is not fresh.
    pub fn borrowed(self) -> Item {
        if let Item::Any(head, payload) = self { Item::Borrowed(head, payload) } else { self }
    }
}

impl Translator<'_, '_> {
    pub fn constant(&mut self, value: &catena_values::Value) -> Item {
        let payload = value.identity().payload;
        match Kind::of(value) {
            Kind::Int => {
                Item::Int(self.bits(payload), Bounds { least: payload.cast_signed(), greatest: payload.cast_signed() })
            }
            Kind::Float => Item::Float(self.builder.ins().f64const(f64::from_bits(payload))),
            Kind::Bool => Item::Bool(self.builder.ins().iconst(I8, payload.cast_signed())),
            _ => {
                self.constants.insert(value.identity(), value.clone());
                Item::Constant(value.identity())
            }
        }
    }

    pub fn null(&mut self) -> Item {
        self.constant(&catena_values::Value::NULL)
    }

    /// The value of an item that is a constant, and no number or boolean.
    pub fn constant_in(&self, item: Item) -> Option<catena_values::Value> {
        if let Item::Constant(identity) = item { self.constants.get(&identity).cloned() } else { None }
    }

    /// The head and payload of an item that is not fresh, to look at.
    pub fn words(&mut self, item: Item) -> [Value; 2] {
        let payload = match item {
            Item::Any(head, payload) | Item::Borrowed(head, payload) => return [head, payload],
            Item::Constant(Identity { head, payload }) => return [self.bits(head), self.bits(payload)],
            Item::Int(number, _) => number,
            Item::Float(number) => self.builder.ins().bitcast(I64, MemFlagsData::new(), number),
            Item::Bool(flag) => self.builder.ins().uextend(I64, flag),
            Item::Fresh(_) => unreachable!("a container is made before it is looked at"),
        };
        [self.bits(item.kind().head().unwrap_or(0)), payload]
    }

    /// The head and payload of an item that is given away.
    pub fn owned_words(&mut self, item: Item) -> [Value; 2] {
        if let Item::Fresh(number) = item {
            return self.make(number);
        }
        let [head, payload] = self.words(item);
        match item {
            Item::Constant(constant) if constant.head & layout::COUNTED != 0 => self.count_up(payload),
            Item::Borrowed(..) => {
                let is_counted = self.mask(head, layout::COUNTED);
                self.when(is_counted, Odds::Common, |this| this.count_up(payload));
            }
            _ => {}
        }
        [head, payload]
    }

    /// The item with a reference of its own.
    pub fn owned(&mut self, item: Item) -> Item {
        let [head, payload] = self.owned_words(item);
        Item::Any(head, payload)
    }

    /// Has every borrowed item take a reference.
    pub fn end_borrowing(&mut self) {
        let mut state = std::mem::take(&mut self.state);
        for item in state.stack.iter_mut().chain(&mut state.held) {
            if let Item::Borrowed(..) = item {
                *item = self.owned(*item);
            }
        }
        self.state = state;
    }

    /// The item that a payload is, once its head is known.
    pub fn typed(&mut self, kind: Kind, payload: Value) -> Item {
        match kind {
            Kind::Float => Item::Float(self.builder.ins().bitcast(F64, MemFlagsData::new(), payload)),
            Kind::Bool => Item::Bool(self.builder.ins().ireduce(I8, payload)),
            _ => Item::Int(payload, Bounds::ANY),
        }
    }

    /// The register of an item that is expected to be a number or a boolean. Every copy of it learns that too.
    pub fn expect_kind(&mut self, item: Item, kind: Kind) -> Value {
        match item {
            Item::Int(register, _) | Item::Float(register) | Item::Bool(register) if item.kind() == kind => {
                return register;
            }
            _ => {}
        }
        let [head, payload] = self.words(item);
        let has_kind = self.test(IntCC::Equal, head, kind.head().unwrap_or(0));
        self.expect(has_kind);
        let typed = self.typed(kind, payload);
        for other in self.state.stack.iter_mut().chain(&mut self.state.held) {
            if other.unknown() == Some([head, payload]) {
                *other = typed;
            }
        }
        self.expect_kind(typed, kind)
    }

    pub fn count_up(&mut self, block: Value) {
        let count = self.load(block, 0);
        let count = self.add(count, 1);
        self.store(count, block, 0);
    }

    /// Drops an item that has been taken out of the state.
    pub fn release(&mut self, item: Item) {
        if let Item::Fresh(number) = item {
            for part in self.fresh[number].parts.clone() {
                self.release(part);
            }
        }
        let Item::Any(head, payload) = item else { return };
        let mut others = self.state.stack.iter_mut().chain(&mut self.state.held);
        if let Some(heir) = others.find(|other| **other == item.borrowed()) {
            *heir = item;
            return;
        }
        self.end_borrowing();
        let (is_counted, end) = (self.mask(head, layout::COUNTED), self.new_block());
        self.skip_unless(is_counted, end);
        let count = self.load(payload, 0);
        let is_last = self.test(IntCC::Equal, count, 1);
        self.divert_if(is_last, Odds::Rare, |this| {
            this.call_helper(helpers::release as *const (), &[head, payload], 0);
            this.jump(end, &[]);
        });
        let count = self.add(count, -1);
        self.store(count, payload, 0);
        self.jump(end, &[]);
        self.builder.switch_to_block(end);
    }
}
