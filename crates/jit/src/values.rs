//! Values in registers, and their reference counts.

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
    /// Any other constant. The code keeps it alive, so it needs no reference until it is stored.
    Constant(Identity),
}

/// What a block knows of one of its parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Int,
    Float,
    Bool,
    Any,
}

impl Kind {
    pub fn registers(self) -> &'static [Type] {
        match self {
            Kind::Int => &[I64],
            Kind::Float => &[F64],
            Kind::Bool => &[I8],
            Kind::Any => &[I64, I64],
        }
    }

    /// The item in the first of these registers.
    pub fn item(self, registers: &[Value]) -> Item {
        match self {
            Kind::Int => Item::Int(registers[0], Bounds::ANY),
            Kind::Float => Item::Float(registers[0]),
            Kind::Bool => Item::Bool(registers[0]),
            Kind::Any => Item::Any(registers[0], registers[1]),
        }
    }

    /// The head of every value of this kind.
    pub fn head(self) -> Option<u64> {
        match self {
            Kind::Int => Some(layout::INT),
            Kind::Float => Some(layout::FLOAT),
            Kind::Bool => Some(layout::BOOL),
            Kind::Any => None,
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
            Item::Any(..) | Item::Constant(..) => Kind::Any,
        }
    }
}

impl Translator<'_, '_> {
    pub fn constant(&mut self, value: &catena_values::Value) -> Item {
        let Identity { head, payload } = value.identity();
        match Kind::of(value) {
            Kind::Int => {
                Item::Int(self.bits(payload), Bounds { least: payload.cast_signed(), greatest: payload.cast_signed() })
            }
            Kind::Float => Item::Float(self.builder.ins().f64const(f64::from_bits(payload))),
            Kind::Bool => Item::Bool(self.builder.ins().iconst(I8, payload.cast_signed())),
            Kind::Any => Item::Constant(Identity { head, payload }),
        }
    }

    /// The head and payload of an item, to look at.
    pub fn words(&mut self, item: Item) -> [Value; 2] {
        let payload = match item {
            Item::Any(head, payload) => return [head, payload],
            Item::Constant(Identity { head, payload }) => return [self.bits(head), self.bits(payload)],
            Item::Int(number, _) => number,
            Item::Float(number) => self.builder.ins().bitcast(I64, MemFlagsData::new(), number),
            Item::Bool(flag) => self.builder.ins().uextend(I64, flag),
        };
        [self.bits(item.kind().head().unwrap_or(0)), payload]
    }

    /// The head and payload of an item that is given away.
    pub fn owned_words(&mut self, item: Item) -> [Value; 2] {
        let words = self.words(item);
        if matches!(item, Item::Constant(constant) if constant.head & layout::COUNTED != 0) {
            self.count_up(words[1]);
        }
        words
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
            if *other == item {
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

    /// Takes another reference to an item.
    pub fn retain(&mut self, item: Item) -> Item {
        if let Item::Any(head, payload) = item {
            let is_counted = self.mask(head, layout::COUNTED);
            self.when(is_counted, Odds::Common, |this| this.count_up(payload));
        }
        item
    }

    pub fn release(&mut self, item: Item) {
        let Item::Any(head, payload) = item else { return };
        let (is_counted, end) = (self.mask(head, layout::COUNTED), self.new_block());
        self.divert_unless(is_counted, Odds::Common, |this| this.jump(end, &[]));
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
