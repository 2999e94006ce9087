//! Arithmetic and comparison on plain integers, floats and booleans.

use crate::bounds::{Bounds, Computed};
use crate::division::Integer;
use crate::translator::{Odds, Test, Translator};
use crate::values::{Item, Kind};
use catena_engine::Op;
use catena_engine::code::{Arithmetic, Comparison, Operands, Operator, Relation, Unary};
use catena_engine::native::{Guess, layout};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

impl Translator<'_, '_> {
    /// Does an instruction's fast case in registers, unless its operands are not expected to be that.
    pub fn compute(&mut self, op: &Op) -> bool {
        if self.job.guess(self.pc) == Guess::Anything {
            return false;
        }
        let (count, result) = match op {
            Op::Unary(unary, _) => (1, self.unary(*unary)),
            Op::Compare(comparison, _) => (2, self.compare(*comparison)),
            _ => (2, op.as_arithmetic().and_then(|(arithmetic, _)| self.arithmetic(arithmetic))),
        };
        let Some(result) = result else { return false };
        self.replace(count, result);
        true
    }

    /// The register of the operand that is so far below the top.
    pub fn operand(&mut self, above: usize, kind: Kind) -> Value {
        let item = self.operands(above + 1)[0];
        self.expect_kind(item, kind)
    }

    fn both(&mut self, kind: Kind) -> (Value, Value) {
        (self.operand(1, kind), self.operand(0, kind))
    }

    /// The kind to expect of two operands, unless what is known of them rules the fast case out.
    fn expected(&mut self, operands: Operands) -> Option<Kind> {
        let items = self.operands(2);
        let any_is = |kind| items.iter().any(|item| item.kind() == kind);
        let has_floats = any_is(Kind::Float) || self.job.guess(self.pc) == Guess::Floats;
        let (kind, is_possible) = match operands {
            Operands::Booleans => (Kind::Bool, !any_is(Kind::Int) && !any_is(Kind::Float)),
            _ if any_is(Kind::Bool) => return None,
            Operands::Floats => (Kind::Float, !items.iter().all(|item| item.kind() == Kind::Int)),
            Operands::Numbers if has_floats && !items.iter().all(|item| item.kind() == Kind::Int) => {
                (Kind::Float, true)
            }
            _ => (Kind::Int, !any_is(Kind::Float)),
        };
        (is_possible && !items.iter().any(|item| matches!(item, Item::Constant(..)))).then_some(kind)
    }

    fn unary(&mut self, unary: Unary) -> Option<Item> {
        match (unary, self.top()) {
            (Unary::Not, Item::Bool(_) | Item::Any(..)) => {
                let (flag, one) = (self.operand(0, Kind::Bool), self.builder.ins().iconst(I8, 1));
                Some(Item::Bool(self.builder.ins().bxor(flag, one)))
            }
            (Unary::ToInteger, Item::Bool(flag)) => {
                Some(Item::Int(self.builder.ins().uextend(I64, flag), Bounds::FLAG))
            }
            (Unary::ToInteger, Item::Int(..) | Item::Any(..)) => {
                Some(Item::Int(self.operand(0, Kind::Int), Bounds::ANY))
            }
            (Unary::Same, item @ Item::Any(head, _)) => {
                let is_counted = self.mask(head, layout::COUNTED);
                self.expect_not(is_counted);
                Some(item)
            }
            (Unary::Same, item) => (item.kind() != Kind::Any).then_some(item),
            (Unary::True, _) => {
                self.unary(Unary::Same)?;
                Some(self.constant(&catena_values::Value::bool(true)))
            }
            _ => None,
        }
    }

    fn compare(&mut self, Comparison { relation, operands, gives_integer }: Comparison) -> Option<Item> {
        let (on_ints, on_floats) = match relation {
            Relation::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
            Relation::Equal => (IntCC::Equal, FloatCC::Equal),
            Relation::LessOrEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
            Relation::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
            Relation::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
            Relation::GreaterOrEqual => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        };
        let holds = if self.expected(operands)? == Kind::Int {
            let (a, b) = self.both(Kind::Int);
            self.builder.ins().icmp(on_ints, a, b)
        } else if self.operands(2).iter().any(|item| item.kind() == Kind::Int) {
            return None;
        } else {
            let (a, b) = self.both(Kind::Float);
            let has_nan = self.builder.ins().fcmp(FloatCC::Unordered, a, b);
            self.expect_not(has_nan);
            self.builder.ins().fcmp(on_floats, a, b)
        };
        let flag = if gives_integer { self.builder.ins().uextend(I64, holds) } else { holds };
        if let [Item::Int(tested, _), Item::Int(_, bounds)] = self.operands(2)[..] {
            self.last_test = bounds.constant().map(|constant| Test { flag, tested, relation, constant });
        }
        Some(if gives_integer { Item::Int(flag, Bounds::FLAG) } else { Item::Bool(flag) })
    }

    fn arithmetic(&mut self, Arithmetic { operator, operands }: Arithmetic) -> Option<Item> {
        match self.expected(operands)? {
            Kind::Bool => {
                let (a, b) = self.both(Kind::Bool);
                let ins = self.builder.ins();
                Some(Item::Bool(if operator == Operator::And { ins.band(a, b) } else { ins.bor(a, b) }))
            }
            Kind::Int if operator == Operator::Divide => {
                let (a, b) = self.both(Kind::Int);
                let [a, b] = [a, b].map(|int| self.exact_float(int));
                Some(self.on_floats(operator, a, b))
            }
            Kind::Int => Some(self.on_integers(operator, operands == Operands::IntegersWithSignedZero)),
            _ if matches!(
                operator,
                Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide | Operator::DivideTruncating
            ) =>
            {
                let is_lenient = operands == Operands::Numbers;
                let [a_is_float, b_is_float] = [0, 1].map(|at| self.operands(2)[at].kind() == Kind::Float);
                let a = self.float_operand(1, is_lenient && b_is_float);
                let b = self.float_operand(0, is_lenient && a_is_float);
                Some(self.on_floats(operator, a, b))
            }
            _ => None,
        }
    }

    /// An operand as a float. One of unknown type is expected to be a float, or if `may_be_int`, either.
    fn float_operand(&mut self, above: usize, may_be_int: bool) -> Value {
        match self.operands(above + 1)[0] {
            Item::Int(int, _) => self.builder.ins().fcvt_from_sint(F64, int),
            Item::Any(head, payload) if may_be_int && self.job.guess(self.pc) == Guess::Floats => {
                let (is_float, is_int) =
                    (self.test(IntCC::Equal, head, layout::FLOAT), self.test(IntCC::Equal, head, layout::INT));
                let is_number = self.builder.ins().bor(is_float, is_int);
                self.expect(is_number);
                let float = self.builder.ins().bitcast(F64, MemFlagsData::new(), payload);
                let converted = self.builder.ins().fcvt_from_sint(F64, payload);
                self.builder.ins().select(is_float, float, converted)
            }
            _ => self.operand(above, Kind::Float),
        }
    }

    fn exact_float(&mut self, int: Value) -> Value {
        let from_zero = self.add(int, (1 << f64::MANTISSA_DIGITS) - 1);
        let is_exact = self.test(IntCC::UnsignedLessThan, from_zero, (2 << f64::MANTISSA_DIGITS) - 1);
        self.expect(is_exact);
        self.builder.ins().fcvt_from_sint(F64, int)
    }

    fn on_floats(&mut self, operator: Operator, a: Value, b: Value) -> Item {
        Item::Float(match operator {
            Operator::Add => self.builder.ins().fadd(a, b),
            Operator::Subtract => self.builder.ins().fsub(a, b),
            Operator::Multiply => self.builder.ins().fmul(a, b),
            _ => {
                let zero = self.builder.ins().f64const(0.0);
                let is_zero = self.builder.ins().fcmp(FloatCC::Equal, b, zero);
                self.expect_not(is_zero);
                self.builder.ins().fdiv(a, b)
            }
        })
    }

    fn on_integers(&mut self, operator: Operator, has_signed_zero: bool) -> Item {
        let (a, b) = self.both(Kind::Int);
        let [a_bounds, b_bounds] =
            [0, 1].map(|at| if let Item::Int(_, bounds) = self.operands(2)[at] { bounds } else { Bounds::ANY });
        if !matches!(operator, Operator::Add | Operator::Subtract | Operator::Multiply) {
            let dividend = Integer { register: a, bounds: a_bounds };
            let divisor = Integer { register: b, bounds: b_bounds };
            let result = self.divide(operator, dividend, divisor, has_signed_zero);
            return Item::Int(result, a_bounds.divided(operator, b_bounds));
        }
        let Computed { bounds, may_overflow } = a_bounds.after(operator, b_bounds);
        let ins = self.builder.ins();
        let result = if may_overflow {
            let (result, overflows) = match operator {
                Operator::Add => ins.sadd_overflow(a, b),
                Operator::Subtract => ins.ssub_overflow(a, b),
                _ => ins.smul_overflow(a, b),
            };
            self.expect_not(overflows);
            result
        } else {
            match operator {
                Operator::Add => ins.iadd(a, b),
                Operator::Subtract => ins.isub(a, b),
                _ => ins.imul(a, b),
            }
        };
        if operator == Operator::Multiply
            && has_signed_zero
            && b_bounds.least <= 0
            && a_bounds.least.min(b_bounds.least) < 0
        {
            self.expect_no_negative_zero(result, a, b);
        }
        Item::Int(result, bounds)
    }

    pub fn expect_no_negative_zero(&mut self, result: Value, a: Value, b: Value) {
        let is_zero = self.test(IntCC::Equal, result, 0);
        self.when(is_zero, Odds::Rare, |this| {
            let signs = this.builder.ins().bxor(a, b);
            let is_negative = this.test(IntCC::SignedLessThan, signs, 0);
            this.expect_not(is_negative);
        });
    }
}
