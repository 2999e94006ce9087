//! Words on bytes and bits. Each computes on the numbers and keeps the low bits.

use crate::values::{Bit, Byte};
use catena_engine::{native, words};
use catena_values::{Fault, Result};

/// The [`Body`](catena_engine::Body) of a word on one or two values of a kind.
macro_rules! wrapping {
    ($kind:ident, |$a:ident| $result:expr) => {
        native!(|$kind($a): $kind| $kind($result & $kind::MASK))
    };
    ($kind:ident, $operation:expr) => {
        native!(|$kind(a): $kind, $kind(b): $kind| $kind($operation(a, b) & $kind::MASK))
    };
}

impl Byte {
    const MASK: u8 = u8::MAX;
}

impl Bit {
    const MASK: u8 = 1;
}

words! {
    pub(crate) static TOPIC = "Bytes and bits";

    /// The sum of two bytes.
    "add_byte" "(byte byte -> byte)", "200 int_to_byte 3 int_to_byte add_byte" => "203 int_to_byte",
        wrapping!(Byte, u8::wrapping_add);
    /// The difference of two bytes.
    "sub_byte" "(byte byte -> byte)", "200 int_to_byte 3 int_to_byte sub_byte" => "197 int_to_byte",
        wrapping!(Byte, u8::wrapping_sub);
    /// The product of two bytes.
    "mul_byte" "(byte byte -> byte)", "200 int_to_byte 3 int_to_byte mul_byte" => "88 int_to_byte",
        wrapping!(Byte, u8::wrapping_mul);
    /// The quotient of two bytes.
    "div_byte" "(byte byte -> byte)", "200 int_to_byte 3 int_to_byte div_byte" => "66 int_to_byte",
        native!(|Byte(a), Byte(b)| divided(a.checked_div(b)).map(Byte));
    /// The remainder of two bytes.
    "mod_byte" "(byte byte -> byte)", "200 int_to_byte 3 int_to_byte mod_byte" => "2 int_to_byte",
        native!(|Byte(a), Byte(b)| divided(a.checked_rem(b)).map(Byte));
    /// The lesser of two bytes.
    "min_byte" "(byte byte -> byte)", "200 int_to_byte 3 int_to_byte min_byte" => "3 int_to_byte",
        wrapping!(Byte, u8::min);
    /// The greater of two bytes.
    "max_byte" "(byte byte -> byte)", "200 int_to_byte 3 int_to_byte max_byte" => "200 int_to_byte",
        wrapping!(Byte, u8::max);
    /// The left shift of two bytes.
    "shl_byte" "(byte byte -> byte)", "200 int_to_byte 3 int_to_byte shl_byte" => "64 int_to_byte",
        wrapping!(Byte, shift_left);
    /// The right shift of two bytes.
    "shr_byte" "(byte byte -> byte)", "200 int_to_byte 3 int_to_byte shr_byte" => "25 int_to_byte",
        wrapping!(Byte, shift_right);
    /// The byte that adds to this one to make 0.
    "neg_byte" "(byte -> byte)", "1 int_to_byte neg_byte" => "255 int_to_byte", wrapping!(Byte, |a| a.wrapping_neg());
    /// The complement of a byte.
    "compl_byte" "(byte -> byte)", "1 int_to_byte compl_byte" => "254 int_to_byte", wrapping!(Byte, |a| !a);
    /// Whether the lower byte is less than the top one.
    "lt_byte" "(byte byte -> bool)", "200 int_to_byte 3 int_to_byte lt_byte" => "false",
        native!(|a: Byte, b: Byte| a < b);
    /// Whether the lower byte is greater than the top one.
    "gt_byte" "(byte byte -> bool)", "200 int_to_byte 3 int_to_byte gt_byte" => "true",
        native!(|a: Byte, b: Byte| a > b);
    /// Whether the lower byte is at most the top one.
    "lteq_byte" "(byte byte -> bool)", "200 int_to_byte 3 int_to_byte lteq_byte" => "false",
        native!(|a: Byte, b: Byte| a <= b);
    /// Whether the lower byte is at least the top one.
    "gteq_byte" "(byte byte -> bool)", "200 int_to_byte 3 int_to_byte gteq_byte" => "true",
        native!(|a: Byte, b: Byte| a >= b);
    /// The sum of two bits.
    "add_bit" "(bit bit -> bit)", "0 int_to_bit 1 int_to_bit add_bit" => "1 int_to_bit",
        wrapping!(Bit, u8::wrapping_add);
    /// The difference of two bits.
    "sub_bit" "(bit bit -> bit)", "0 int_to_bit 1 int_to_bit sub_bit" => "1 int_to_bit",
        wrapping!(Bit, u8::wrapping_sub);
    /// The product of two bits.
    "mul_bit" "(bit bit -> bit)", "0 int_to_bit 1 int_to_bit mul_bit" => "0 int_to_bit",
        wrapping!(Bit, u8::wrapping_mul);
    /// The quotient of two bits.
    "div_bit" "(bit bit -> bit)", "0 int_to_bit 1 int_to_bit div_bit" => "0 int_to_bit",
        native!(|Bit(a), Bit(b)| divided(a.checked_div(b)).map(Bit));
    /// The remainder of two bits.
    "mod_bit" "(bit bit -> bit)", "0 int_to_bit 1 int_to_bit mod_bit" => "0 int_to_bit",
        native!(|Bit(a), Bit(b)| divided(a.checked_rem(b)).map(Bit));
    /// The lesser of two bits.
    "min_bit" "(bit bit -> bit)", "0 int_to_bit 1 int_to_bit min_bit" => "0 int_to_bit", wrapping!(Bit, u8::min);
    /// The greater of two bits.
    "max_bit" "(bit bit -> bit)", "0 int_to_bit 1 int_to_bit max_bit" => "1 int_to_bit", wrapping!(Bit, u8::max);
    /// The left shift of two bits.
    "shl_bit" "(bit bit -> bit)", "0 int_to_bit 1 int_to_bit shl_bit" => "0 int_to_bit", wrapping!(Bit, shift_left);
    /// The right shift of two bits.
    "shr_bit" "(bit bit -> bit)", "0 int_to_bit 1 int_to_bit shr_bit" => "0 int_to_bit", wrapping!(Bit, shift_right);
    /// The bit that adds to this one to make 0.
    "neg_bit" "(bit -> bit)", "1 int_to_bit neg_bit" => "1 int_to_bit", wrapping!(Bit, |a| a.wrapping_neg());
    /// The complement of a bit.
    "compl_bit" "(bit -> bit)", "1 int_to_bit compl_bit" => "0 int_to_bit", wrapping!(Bit, |a| !a);
    /// Whether the lower bit is other than the top one.
    "neq_bit" "(bit bit -> bool)", "0 int_to_bit 1 int_to_bit neq_bit" => "true", native!(|a: Bit, b: Bit| a != b);
    /// Whether the lower bit is less than the top one.
    "lt_bit" "(bit bit -> bool)", "0 int_to_bit 1 int_to_bit lt_bit" => "true", native!(|a: Bit, b: Bit| a < b);
    /// Whether the lower bit is greater than the top one.
    "gt_bit" "(bit bit -> bool)", "0 int_to_bit 1 int_to_bit gt_bit" => "false", native!(|a: Bit, b: Bit| a > b);
    /// Whether the lower bit is at most the top one.
    "lteq_bit" "(bit bit -> bool)", "0 int_to_bit 1 int_to_bit lteq_bit" => "true", native!(|a: Bit, b: Bit| a <= b);
    /// Whether the lower bit is at least the top one.
    "gteq_bit" "(bit bit -> bool)", "0 int_to_bit 1 int_to_bit gteq_bit" => "false", native!(|a: Bit, b: Bit| a >= b);
}

fn divided(result: Option<u8>) -> Result<u8> {
    result.ok_or_else(|| Fault::new("the divisor is zero"))
}

fn shift_left(number: u8, count: u8) -> u8 {
    number.unbounded_shl(count.into())
}

fn shift_right(number: u8, count: u8) -> u8 {
    number.unbounded_shr(count.into())
}
