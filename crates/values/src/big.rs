//! The slow operations on big numbers, in a form that the limits can stop.

use crate::Result;
use crate::threads::unless_stopped;
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

/// Below this size no operation takes long enough to be worth a thread.
const HEAVY_BITS: usize = 1 << 20;

/// Does an operation whose time grows faster than so many bits.
#[inline]
pub fn compute<A: Clone + Send + 'static, B: Clone + Send + 'static, T: Send + 'static>(
    bits: usize,
    (a, b): (&A, &B),
    operation: impl FnOnce(&A, &B) -> T + Send + 'static,
) -> Result<T> {
    if bits < HEAVY_BITS {
        return Ok(operation(a, b));
    }
    let (a, b) = (a.clone(), b.clone());
    unless_stopped(move || Ok(operation(&a, &b)))
}

/// Does a multiplication, a division or the like, which is quick if either operand is short.
#[inline]
pub fn binary<N: BitTest + Clone + Send + 'static, T: Send + 'static>(
    a: &N,
    b: &N,
    operation: impl FnOnce(&N, &N) -> T + Send + 'static,
) -> Result<T> {
    let (short, long) = (a.bit_len().min(b.bit_len()), a.bit_len().max(b.bit_len()));
    compute(long.min(short << 5), (a, b), operation)
}

/// A power, whose size the caller has checked.
pub fn power(base: &UBig, exponent: usize) -> Result<UBig> {
    compute(base.bit_len().saturating_mul(exponent), (base, &exponent), |base, exponent| base.pow(*exponent))
}

/// The decimal digits. There are none if the run has been stopped, which is then an error before anything is printed.
pub fn digits<N: BitTest + ToString + Clone + Send + 'static>(number: &N) -> String {
    compute(number.bit_len(), (number, &()), |number, ()| number.to_string()).unwrap_or_default()
}

/// The number that a sign and digits spell, if they do.
pub fn parse(text: &str, radix: u32) -> Result<Option<IBig>> {
    if text.len() < HEAVY_BITS / 4 {
        return Ok(IBig::from_str_radix(text, radix).ok());
    }
    let text = text.to_owned();
    unless_stopped(move || Ok(IBig::from_str_radix(&text, radix).ok()))
}

/// The number divided by a factor as often as that goes evenly, and how often that is.
pub fn without_factor(number: UBig, factor: u64) -> Result<(UBig, usize)> {
    let bits = number.bit_len();
    let remove = move |mut number: UBig| {
        let count = number.remove(&factor.into()).unwrap_or(0);
        Ok((number, count))
    };
    if bits < HEAVY_BITS { remove(number) } else { unless_stopped(move || remove(number)) }
}
