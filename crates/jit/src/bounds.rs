//! What is known of the size of an integer, which spares checks for overflow and for sign.

use catena_engine::code::{Operator, Relation};

/// The least and the greatest that an integer can be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Bounds {
    pub least: i64,
    pub greatest: i64,
}

/// What is known of the result of an operation.
pub(crate) struct Computed {
    /// Its bounds, given that it has not overflowed.
    pub bounds: Bounds,
    pub may_overflow: bool,
}

impl Bounds {
    pub const ANY: Bounds = Bounds { least: i64::MIN, greatest: i64::MAX };
    pub const FLAG: Bounds = Bounds { least: 0, greatest: 1 };

    pub fn constant(self) -> Option<i64> {
        (self.least == self.greatest).then_some(self.least)
    }

    /// The bounds of a sum, difference or product.
    pub fn after(self, operator: Operator, other: Bounds) -> Computed {
        let corners = [
            (self.least, other.least),
            (self.least, other.greatest),
            (self.greatest, other.least),
            (self.greatest, other.greatest),
        ]
        .map(|(a, b)| {
            let (a, b) = (i128::from(a), i128::from(b));
            match operator {
                Operator::Add => a + b,
                Operator::Subtract => a - b,
                _ => a * b,
            }
        });
        let cut = corners.map(|corner| corner.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        let least = cut.into_iter().fold(i64::MAX, i64::min);
        let greatest = cut.into_iter().fold(i64::MIN, i64::max);
        Computed { bounds: Bounds { least, greatest }, may_overflow: cut.map(i128::from) != corners }
    }

    /// The bounds of a quotient or remainder by a positive divisor of at most `divisor`.
    pub fn divided(self, operator: Operator, divisor: Bounds) -> Bounds {
        let (least, greatest) = (divisor.least.max(1), divisor.greatest.max(1));
        match operator {
            Operator::Remainder if self.least < 0 => Bounds { least: 1 - greatest, greatest: greatest - 1 },
            Operator::Remainder | Operator::Modulo => Bounds { least: 0, greatest: greatest - 1 },
            _ => Bounds { least: self.least.min(0).div_euclid(least), greatest: self.greatest.max(0) / least },
        }
    }

    pub fn union(self, other: Bounds) -> Bounds {
        Bounds { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    /// The bounds once it is known to be in this relation to a constant. A path that cannot be taken learns nothing.
    pub fn narrowed(self, relation: Relation, constant: i64) -> Bounds {
        let narrowed = match relation {
            Relation::Less => Bounds { least: self.least, greatest: self.greatest.min(constant.saturating_sub(1)) },
            Relation::LessOrEqual => Bounds { least: self.least, greatest: self.greatest.min(constant) },
            Relation::Greater => Bounds { least: self.least.max(constant.saturating_add(1)), greatest: self.greatest },
            Relation::GreaterOrEqual => Bounds { least: self.least.max(constant), greatest: self.greatest },
            Relation::Equal | Relation::NotEqual => self,
        };
        if narrowed.least < narrowed.greatest { narrowed } else { self }
    }
}
