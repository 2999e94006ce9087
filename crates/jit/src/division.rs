//! Quotients and remainders of integers.

use crate::bounds::Bounds;
use crate::translator::{Odds, Translator};
use catena_engine::code::Operator;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

/// An integer in a register.
pub(crate) struct Integer {
    pub register: Value,
    pub bounds: Bounds,
}

struct Division {
    quotient: Value,
    remainder: Value,
}

impl Translator<'_, '_> {
    /// Only a positive divisor is expected.
    pub fn divide(&mut self, operator: Operator, dividend: Integer, divisor: Integer, has_signed_zero: bool) -> Value {
        let (a, b) = (dividend.register, divisor.register);
        if divisor.bounds.least <= 0 {
            let is_positive = self.test(IntCC::SignedGreaterThan, b, 0);
            self.expect(is_positive);
        }
        let rounds_down = matches!(operator, Operator::Modulo | Operator::DivideFloor);
        let Division { quotient, remainder } = match divisor.bounds.constant().filter(|constant| *constant > 0) {
            Some(constant) if dividend.bounds.least >= 0 => self.divide_natural(a, constant),
            // Shifts round down whatever the sign.
            Some(power) if power.count_ones() == 1 && (rounds_down || operator == Operator::DivideExactly) => {
                self.divide_natural(a, power)
            }
            Some(constant) => {
                // A branch on the sign is predicted, and so keeps the corrections off the chain of results.
                let (is_negative, end) = (self.test(IntCC::SignedLessThan, a, 0), self.block_with(2));
                self.divert_if(is_negative, Odds::Rare, |this| {
                    let Division { quotient, remainder } = this.divide_any(a, b, rounds_down);
                    this.jump(end, &[quotient, remainder]);
                });
                let Division { quotient, remainder } = self.divide_natural(a, constant);
                self.jump(end, &[quotient, remainder]);
                self.builder.switch_to_block(end);
                let results = self.builder.block_params(end);
                Division { quotient: results[0], remainder: results[1] }
            }
            None => self.divide_any(a, b, rounds_down && dividend.bounds.least < 0),
        };
        match operator {
            Operator::Modulo | Operator::Remainder => return remainder,
            Operator::DivideExactly => {
                let remainder = self.if_taken(remainder);
                self.expect_not(remainder);
            }
            Operator::DivideTruncating if has_signed_zero => self.expect_no_negative_zero(quotient, a, b),
            _ => {}
        }
        quotient
    }

    /// Divides a number that is not negative, and so has 63 bits, by multiplying with the reciprocal.
    fn divide_natural(&mut self, a: Value, divisor: i64) -> Division {
        let shift = self.int(divisor.ilog2().into());
        if divisor.count_ones() == 1 {
            return Division {
                quotient: self.builder.ins().sshr(a, shift),
                remainder: self.mask(a, divisor as u64 - 1),
            };
        }
        let reciprocal = self.bits((1_u128 << (64 + divisor.ilog2())).div_ceil(divisor as u128) as u64);
        let (high, divisor) = (self.builder.ins().umulhi(a, reciprocal), self.int(divisor));
        let quotient = self.builder.ins().ushr(high, shift);
        let product = self.builder.ins().imul(quotient, divisor);
        Division { quotient, remainder: self.builder.ins().isub(a, product) }
    }

    fn divide_any(&mut self, a: Value, b: Value, rounds_down: bool) -> Division {
        let quotient = self.builder.ins().sdiv(a, b);
        let product = self.builder.ins().imul(quotient, b);
        let remainder = self.builder.ins().isub(a, product);
        if !rounds_down {
            return Division { quotient, remainder };
        }
        let last_bit = self.int(63);
        let if_negative = self.builder.ins().sshr(remainder, last_bit);
        let correction = self.builder.ins().band(if_negative, b);
        Division {
            quotient: self.builder.ins().iadd(quotient, if_negative),
            remainder: self.builder.ins().iadd(remainder, correction),
        }
    }
}
