//! Quotients and remainders of integers.

use crate::bounds::Bounds;
use crate::translator::Translator;
use catena_core::code::Operator;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

impl Translator<'_, '_> {
    /// Only a positive divisor is expected.
    pub fn divide(
        &mut self,
        operator: Operator,
        (a, a_bounds): (Value, Bounds),
        (b, b_bounds): (Value, Bounds),
        has_signed_zero: bool,
    ) -> Value {
        if b_bounds.0 <= 0 {
            let is_positive = self.test(IntCC::SignedGreaterThan, b, 0);
            self.expect(is_positive);
        }
        let rounds_down = matches!(operator, Operator::Modulo | Operator::DivideFloor);
        let (quotient, remainder) = match b_bounds.constant().filter(|constant| *constant > 0) {
            Some(constant) if a_bounds.0 >= 0 => self.divide_natural(a, constant),
            // Shifts round down whatever the sign.
            Some(power) if power.count_ones() == 1 && (rounds_down || operator == Operator::DivideExactly) => {
                self.divide_natural(a, power)
            }
            Some(constant) => {
                // A branch on the sign is predicted, and so keeps the corrections off the chain of results.
                let (is_negative, end) = (self.test(IntCC::SignedLessThan, a, 0), self.block_with(2));
                self.divert(is_negative, true, true, |this| {
                    let results = this.divide_any(a, b, rounds_down);
                    this.jump(end, &<[Value; 2]>::from(results));
                });
                let results = self.divide_natural(a, constant);
                self.jump(end, &<[Value; 2]>::from(results));
                self.builder.switch_to_block(end);
                (self.builder.block_params(end)[0], self.builder.block_params(end)[1])
            }
            None => self.divide_any(a, b, rounds_down && a_bounds.0 < 0),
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
    fn divide_natural(&mut self, a: Value, divisor: i64) -> (Value, Value) {
        let shift = self.int(divisor.ilog2().into());
        if divisor.count_ones() == 1 {
            return (self.builder.ins().sshr(a, shift), self.mask(a, divisor as u64 - 1));
        }
        let reciprocal = self.bits((1_u128 << (64 + divisor.ilog2())).div_ceil(divisor as u128) as u64);
        let (high, divisor) = (self.builder.ins().umulhi(a, reciprocal), self.int(divisor));
        let quotient = self.builder.ins().ushr(high, shift);
        let product = self.builder.ins().imul(quotient, divisor);
        (quotient, self.builder.ins().isub(a, product))
    }

    fn divide_any(&mut self, a: Value, b: Value, rounds_down: bool) -> (Value, Value) {
        let quotient = self.builder.ins().sdiv(a, b);
        let product = self.builder.ins().imul(quotient, b);
        let remainder = self.builder.ins().isub(a, product);
        if !rounds_down {
            return (quotient, remainder);
        }
        let last_bit = self.int(63);
        let if_negative = self.builder.ins().sshr(remainder, last_bit);
        let correction = self.builder.ins().band(if_negative, b);
        (self.builder.ins().iadd(quotient, if_negative), self.builder.ins().iadd(remainder, correction))
    }
}
