//! The cases of arithmetic and comparison that instructions handle themselves.
//!
//! Each function gives `None` for anything else, and the language's own word then decides.

use catena_values::Value;

/// The kinds of operand that are fast for a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    /// Two integers.
    Integers,
    /// Two integers, unless the result is a zero that would have a minus sign.
    IntegersWithSignedZero,
    /// Two floats, or a float and an integer.
    Floats,
    /// Both `Integers` and `Floats`.
    Numbers,
    /// Two booleans.
    Booleans,
}

impl Operands {
    /// Whether two integers are fast.
    #[inline]
    pub fn has_integers(self) -> bool {
        !matches!(self, Operands::Floats | Operands::Booleans)
    }

    /// Whether two floats are fast.
    #[inline]
    pub fn has_floats(self) -> bool {
        matches!(self, Operands::Floats | Operands::Numbers)
    }
}

/// An operation on two values. Overflow and a zero divisor are never fast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `a + b`
    Add,
    /// `a - b`
    Subtract,
    /// `a * b`
    Multiply,
    /// The quotient as a float.
    Divide,
    /// The quotient of integers, if there is no remainder.
    DivideExactly,
    /// The quotient of integers, rounded down.
    DivideFloor,
    /// The quotient of integers, rounded towards zero, or of floats.
    DivideTruncating,
    /// The remainder of integers, with the sign of the divisor.
    Modulo,
    /// The remainder of integers, with the sign of the dividend.
    Remainder,
    /// Both booleans.
    And,
    /// Either boolean.
    Or,
}

/// An operator, and the operands for which it is what a word means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arithmetic {
    /// What is done.
    pub operator: Operator,
    /// What it is done to.
    pub operands: Operands,
}

impl Arithmetic {
    /// This operator on those operands.
    #[inline(always)]
    pub const fn new(operator: Operator, operands: Operands) -> Arithmetic {
        Arithmetic { operator, operands }
    }

    /// The result for any two values.
    #[inline(always)]
    pub fn apply(self, a: &Value, b: &Value) -> Option<Value> {
        if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
            return if self.operands.has_integers() { self.on_integers(a, b) } else { None };
        }
        if self.operands.has_floats() {
            if let (Some(a), Some(b)) = (a.as_float(), b.as_float()) {
                return self.on_floats(a, b);
            }
            std::hint::cold_path();
            let float = |value: &Value| value.as_float().or_else(|| Some(value.as_int()? as f64));
            return self.on_floats(float(a)?, float(b)?);
        }
        match (self.operator, a.as_bool()?, b.as_bool()?) {
            (Operator::And, a, b) => Some(Value::bool(a & b)),
            (Operator::Or, a, b) => Some(Value::bool(a | b)),
            _ => None,
        }
    }

    /// The result for two integers, given that they are fast.
    #[inline(always)]
    fn on_integers(self, a: i64, b: i64) -> Option<Value> {
        let has_opposite_sign = |remainder: i64| remainder != 0 && (remainder ^ b) < 0;
        let result = match self.operator {
            Operator::Add => return a.checked_add(b).map(Value::int),
            Operator::Subtract => return a.checked_sub(b).map(Value::int),
            Operator::Remainder => return a.checked_rem(b).map(Value::int),
            Operator::Modulo => {
                let remainder = a.checked_rem(b)?;
                return Some(Value::int(if has_opposite_sign(remainder) { remainder + b } else { remainder }));
            }
            Operator::Divide if a.unsigned_abs().max(b.unsigned_abs()) < 1 << f64::MANTISSA_DIGITS => {
                return self.on_floats(a as f64, b as f64);
            }
            Operator::Multiply => a.checked_mul(b)?,
            Operator::DivideExactly => a.checked_div(b).filter(|quotient| quotient * b == a)?,
            Operator::DivideFloor => a.checked_div(b)? - i64::from(has_opposite_sign(a % b)),
            Operator::DivideTruncating => a.checked_div(b)?,
            Operator::Divide | Operator::And | Operator::Or => return None,
        };
        let is_negative_zero = result == 0 && (a ^ b) < 0 && self.operands == Operands::IntegersWithSignedZero;
        (!is_negative_zero).then_some(Value::int(result))
    }

    #[inline(always)]
    fn on_floats(self, a: f64, b: f64) -> Option<Value> {
        Some(Value::float(match self.operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide | Operator::DivideTruncating if b != 0.0 => a / b,
            _ => return None,
        }))
    }
}

/// A positive constant that is divided by with a multiplication.
#[derive(Clone, Copy, Debug)]
pub struct Divisor {
    /// 2^(63 + shift) over the divisor, rounded up.
    reciprocal: u64,
    divisor: u32,
    shift: u8,
}

/// What a [`Divisor`] gives.
#[derive(Debug, PartialEq, Eq)]
pub struct Division {
    /// How often it goes into the dividend.
    pub quotient: i64,
    /// What is left.
    pub remainder: i64,
}

impl Divisor {
    /// `None` unless it is from 1 to `u32::MAX`.
    pub fn new(divisor: i64) -> Option<Divisor> {
        let divisor = u32::try_from(divisor).ok().filter(|divisor| *divisor > 0)?;
        let shift = u64::from(divisor).next_power_of_two().ilog2() as u8;
        Some(Divisor { reciprocal: (1_u128 << (63 + shift)).div_ceil(divisor.into()) as u64, divisor, shift })
    }

    /// The quotient and remainder of a dividend that is not negative.
    #[inline(always)]
    pub fn divide(&self, dividend: i64) -> Division {
        let high = (u128::from(dividend.cast_unsigned() << 1) * u128::from(self.reciprocal)) >> 64;
        let quotient = (high as u64 >> self.shift).cast_signed();
        Division { quotient, remainder: dividend - quotient * i64::from(self.divisor) }
    }
}

/// The orders for which a comparison holds, as bits: 1 for less, 2 for equal, 4 for greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Relation {
    Less = 1,
    Equal = 2,
    LessOrEqual = 3,
    Greater = 4,
    NotEqual = 5,
    GreaterOrEqual = 6,
}

impl Relation {
    /// Whether it holds between two values in this order.
    #[inline(always)]
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        self as u8 & (1 << (order as i8 + 1)) != 0
    }

    /// Whether it holds between two integers.
    #[inline(always)]
    pub fn holds_between(self, a: i64, b: i64) -> bool {
        self as u8 >> (u8::from(a >= b) + u8::from(a > b)) & 1 != 0
    }

    /// The relation that holds between ordered values when this one does not.
    pub fn negated(self) -> Relation {
        match self {
            Relation::Less => Relation::GreaterOrEqual,
            Relation::Equal => Relation::NotEqual,
            Relation::LessOrEqual => Relation::Greater,
            Relation::Greater => Relation::LessOrEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::GreaterOrEqual => Relation::Less,
        }
    }
}

/// A comparison of two integers or two floats. NaN is never fast. If it gives a boolean, a string equals only a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    /// What is asked.
    pub relation: Relation,
    /// The operands for which this is what the word means.
    pub operands: Operands,
    /// Whether the answer is 1 or 0 rather than a boolean.
    pub gives_integer: bool,
}

impl Comparison {
    /// A comparison that gives a boolean.
    pub const fn new(relation: Relation, operands: Operands) -> Comparison {
        Comparison { relation, operands, gives_integer: false }
    }

    /// Whether it holds.
    #[inline(always)]
    pub fn test(self, a: &Value, b: &Value) -> Option<bool> {
        let order = match (a.as_int(), b.as_int()) {
            (Some(a), Some(b)) if self.operands.has_integers() => a.cmp(&b),
            _ if self.operands.has_floats() => a.as_float()?.partial_cmp(&b.as_float()?)?,
            _ => return None,
        };
        Some(self.relation.holds(order))
    }

    /// The answer as a value.
    #[inline(always)]
    pub fn flag(self, holds: bool) -> Value {
        if self.gives_integer { Value::int(holds.into()) } else { Value::bool(holds) }
    }
}

/// An operation on one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// The opposite of a boolean.
    Not,
    /// An integer as it is, and a boolean as 1 or 0.
    ToInteger,
    /// A value that is no object, as it is.
    Same,
    /// True, for a value that is no object.
    True,
    /// Whether any value is null.
    IsNull,
    /// A list, as it is.
    List,
    /// A value that is not [deferred](Value::is_deferred), as it is.
    Stored,
    /// An integer without its sign.
    Magnitude,
    /// The square root of a float that is not negative.
    SquareRoot,
}

impl Unary {
    /// The result.
    #[inline(always)]
    pub fn apply(self, a: &Value) -> Option<Value> {
        match self {
            Unary::Not => a.as_bool().map(|flag| Value::bool(!flag)),
            Unary::Same => (!a.is_object()).then(|| a.clone()),
            Unary::True => (!a.is_object()).then_some(Value::bool(true)),
            Unary::List => a.as_stored_list().map(|_| a.clone()),
            Unary::Stored => (!a.is_deferred()).then(|| a.clone()),
            Unary::Magnitude => a.as_int()?.checked_abs().map(Value::int),
            Unary::IsNull => Some(Value::bool(a.is_null())),
            Unary::SquareRoot => a.as_float().filter(|float| *float >= 0.0).map(|float| Value::float(float.sqrt())),
            Unary::ToInteger => a.as_int().or(a.as_bool().map(i64::from)).map(Value::int),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_divisor_divides_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let divisor = i64::from((random.u32(..) >> random.u32(..32)).max(1));
            let any = random.i64(0..) >> random.u32(..63);
            for dividend in [any, i64::MAX, (any / divisor * divisor - 1).max(0), any / divisor * divisor] {
                let got = super::Divisor::new(divisor).unwrap().divide(dividend);
                assert_eq!(
                    got,
                    super::Division { quotient: dividend / divisor, remainder: dividend % divisor },
                    "{dividend} / {divisor}"
                );
            }
        }
    }
}
