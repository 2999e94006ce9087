//! What is known of the size of an integer, which spares checks for overflow and for sign.

use crate::translator::Translator;
use crate::values::Item;
use catena_core::code::{Operator, Relation};
use cranelift_codegen::ir::Value;

/// The least and the greatest that an integer can be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bounds(pub i64, pub i64);

impl Bounds {
    pub const ANY: Bounds = Bounds(i64::MIN, i64::MAX);
    pub const FLAG: Bounds = Bounds(0, 1);

    pub fn constant(self) -> Option<i64> {
        (self.0 == self.1).then_some(self.0)
    }

    /// The bounds of a sum, difference or product that has not overflowed, and whether it can overflow.
    pub fn after(self, operator: Operator, other: Bounds) -> (Bounds, bool) {
        let corners = [(self.0, other.0), (self.0, other.1), (self.1, other.0), (self.1, other.1)].map(|(a, b)| {
            let (a, b) = (i128::from(a), i128::from(b));
            match operator {
                Operator::Add => a + b,
                Operator::Subtract => a - b,
                _ => a * b,
            }
        });
        let cut = corners.map(|corner| corner.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        let bounds = Bounds(cut.into_iter().fold(i64::MAX, i64::min), cut.into_iter().fold(i64::MIN, i64::max));
        (bounds, cut.map(i128::from) != corners)
    }

    /// The bounds of a quotient or remainder by a positive divisor of at most `divisor`.
    pub fn divided(self, operator: Operator, divisor: Bounds) -> Bounds {
        let (least, greatest) = (divisor.0.max(1), divisor.1.max(1));
        match operator {
            Operator::Remainder if self.0 < 0 => Bounds(1 - greatest, greatest - 1),
            Operator::Remainder | Operator::Modulo => Bounds(0, greatest - 1),
            _ => Bounds(self.0.min(0).div_euclid(least), self.1.max(0) / least),
        }
    }

    pub fn union(self, other: Bounds) -> Bounds {
        Bounds(self.0.min(other.0), self.1.max(other.1))
    }

    /// The bounds once it is known to be in this relation to a constant. A path that cannot be taken learns nothing.
    fn narrowed(self, relation: Relation, constant: i64) -> Bounds {
        let narrowed = match relation {
            Relation::Less => Bounds(self.0, self.1.min(constant.saturating_sub(1))),
            Relation::LessOrEqual => Bounds(self.0, self.1.min(constant)),
            Relation::Greater => Bounds(self.0.max(constant.saturating_add(1)), self.1),
            Relation::GreaterOrEqual => Bounds(self.0.max(constant), self.1),
            Relation::Equal | Relation::NotEqual => self,
        };
        if narrowed.0 < narrowed.1 { narrowed } else { self }
    }
}

/// A register that tells whether another is in a relation to a constant.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    pub flag: Value,
    pub tested: Value,
    pub relation: Relation,
    pub constant: i64,
}

impl Translator<'_, '_> {
    /// Learns what follows from a condition.
    pub fn assume(&mut self, flag: Value, holds: bool) {
        let Some(test) = self.last_test.filter(|test| test.flag == flag) else { return };
        let relation = if holds { test.relation } else { test.relation.negated() };
        for item in self.state.stack.iter_mut().chain(&mut self.state.held) {
            if let Item::Int(register, bounds) = item
                && *register == test.tested
            {
                *bounds = bounds.narrowed(relation, test.constant);
            }
        }
    }
}
