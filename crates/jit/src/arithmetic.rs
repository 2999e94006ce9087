//! Arithmetic and comparison on plain integers, floats and booleans.

use crate::bounds::{Bounds, Computed};
use crate::division::Integer;
use crate::translator::{Odds, Test, Translator};
use crate::values::{Item, Kind};
use catena_engine::code::{Arithmetic, Comparison, Operands, Operator, Relation, Unary};
use catena_engine::native::{Guess, layout};
use catena_engine::{Op, Word};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

impl Translator<'_, '_> {
    /// Does an instruction's fast case in registers, unless its operands are not expected to be that.
    pub fn compute(&mut self, op: &Op) -> bool {
        if let Op::Compare(comparison, _) = op
            && let Some(result) = self.compare_with_short_text(*comparison)
        {
            let operands = self.operands(2);
            self.replace(2, result);
            self.release(operands[0]);
            self.release(operands[1]);
            return true;
        }
        if matches!(op, Op::Unary(Unary::List | Unary::Stored, _)) && self.has_fresh_list() {
            return true;
        }
        if matches!(self.guess(), Guess::Case(_) | Guess::Quick | Guess::Anything) {
            return false;
        }
        if let Op::Unary(unary @ (Unary::True | Unary::IsNull), _) = op {
            let (operand, result) = (self.top(), self.test_of_kind(*unary));
            self.replace(1, result);
            self.release(operand);
            return true;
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

    /// Does a word on two values that are known to be booleans, if it says what it does with those.
    pub fn combine_booleans(&mut self, word: &Word) -> bool {
        let (Some(operator), [.., Item::Bool(_), Item::Bool(_)]) = (word.body.on_booleans, self.state.stack.as_slice())
        else {
            return false;
        };
        let Some(result) = self.arithmetic(Arithmetic::new(operator, Operands::Booleans)) else { return false };
        self.replace(2, result);
        true
    }

    /// The register of the operand that is so far below the top.
    pub fn operand(&mut self, above: usize, kind: Kind) -> Value {
        self.raw_operands(above + 1);
        let item = self.operand_made(above);
        self.expect_kind(item, kind)
    }

    fn both(&mut self, kind: Kind) -> (Value, Value) {
        (self.operand(1, kind), self.operand(0, kind))
    }

    /// The kind to expect of two operands, unless what is known of them rules the fast case out.
    fn expected(&mut self, operands: Operands) -> Option<Kind> {
        let items = self.operands(2);
        let any_is = |kind| items.iter().any(|item| item.kind() == kind);
        let has_floats = any_is(Kind::Float) || matches!(self.guess(), Guess::Floats | Guess::Mixed);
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
            (Unary::Not, Item::Bool(_) | Item::Any(..) | Item::Borrowed(..)) => {
                let (flag, one) = (self.operand(0, Kind::Bool), self.builder.ins().iconst(I8, 1));
                Some(Item::Bool(self.builder.ins().bxor(flag, one)))
            }
            (Unary::ToInteger, Item::Bool(flag)) => {
                Some(Item::Int(self.builder.ins().uextend(I64, flag), Bounds::FLAG))
            }
            (Unary::ToInteger, Item::Int(..) | Item::Any(..) | Item::Borrowed(..)) => {
                Some(Item::Int(self.operand(0, Kind::Int), Bounds::ANY))
            }
            (Unary::List, item) => {
                self.check_list(item);
                Some(item)
            }
            (Unary::Magnitude, Item::Int(..) | Item::Any(..) | Item::Borrowed(..)) => {
                let number = self.operand(0, Kind::Int);
                let is_least = self.test(IntCC::Equal, number, i64::MIN.cast_unsigned());
                self.expect_not(is_least);
                Some(Item::Int(self.builder.ins().iabs(number), Bounds { least: 0, greatest: i64::MAX }))
            }
            (Unary::Stored, item) => {
                let [head, _] = self.words(item);
                let kind = self.mask(head, 0xff);
                let is_stored = self.test(IntCC::UnsignedLessThan, kind, layout::DEFERRED);
                self.expect(is_stored);
                Some(item)
            }
            (Unary::Same, item) => {
                self.test_of_kind(Unary::True);
                Some(item)
            }
            (Unary::SquareRoot, Item::Float(_) | Item::Any(..) | Item::Borrowed(..)) => {
                let (float, zero) = (self.operand(0, Kind::Float), self.builder.ins().f64const(0.0));

                let has_root = self.builder.ins().fcmp(FloatCC::GreaterThanOrEqual, float, zero);
                self.expect(has_root);
                Some(Item::Float(self.builder.ins().sqrt(float)))
            }
            _ => None,
        }
    }

    /// The result of `IsNull`, or of `True`, for the top value.
    fn test_of_kind(&mut self, test: Unary) -> Item {
        let top = self.top();
        let [head, _] = self.words(top);
        if test == Unary::IsNull {
            return Item::Bool(self.test(IntCC::Equal, head, layout::NULL));
        }
        if top.kind() == Kind::Any {
            let is_object = self.test(IntCC::Equal, head, layout::OBJECT);
            self.expect_not(is_object);
        }
        self.constant(&catena_values::Value::bool(true))
    }

    /// A short string equals only what has the same bits.
    fn compare_with_short_text(&mut self, Comparison { relation, gives_integer, .. }: Comparison) -> Option<Item> {
        let text = self.constant_in(*self.state.stack.last()?).filter(|constant| constant.is_short_text())?;
        if gives_integer || !matches!(relation, Relation::Equal | Relation::NotEqual) {
            return None;
        }
        let other = self.operands(2)[0];
        let (is_equal, negation) =
            (self.is_identical(other, &text), self.builder.ins().iconst(I8, i64::from(relation == Relation::NotEqual)));
        Some(Item::Bool(self.builder.ins().bxor(is_equal, negation)))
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
                self.expect_some_float();
                let a = self.float_operand(1);
                let b = self.float_operand(0);
                Some(self.on_floats(operator, a, b))
            }
            _ => None,
        }
    }

    /// Two integers are another case, even where either may be one.
    fn expect_some_float(&mut self) {
        let operands = self.operands(2);
        if self.guess() == Guess::Mixed && operands.iter().all(|item| item.kind() != Kind::Float) {
            let ([a, _], [b, _]) = (self.words(operands[0]), self.words(operands[1]));
            let are_integers = {
                let int = self.bits(layout::INT);
                self.are_both_equal([a, b], [int, int])
            };
            self.expect_not(are_integers);
        }
    }

    /// An operand as a float. One of unknown type is expected to be one, unless integers have been seen here too.
    fn float_operand(&mut self, above: usize) -> Value {
        match self.operands(above + 1)[0] {
            Item::Int(int, _) => self.builder.ins().fcvt_from_sint(F64, int),
            Item::Any(head, payload) | Item::Borrowed(head, payload) if self.guess() == Guess::Mixed => {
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
