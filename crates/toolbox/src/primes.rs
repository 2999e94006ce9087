//! Primality, factoring and the n-th prime.

use catena_values::limits::{self, Pace};
use catena_values::{Fault, Result, big};
use dashu_base::{BitTest, Gcd};
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use std::cell::RefCell;

const SMALL_PRIMES: [u64; 18] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];

/// The inverse of an odd number modulo 2⁶⁴.
const fn inverse(odd: u64) -> u64 {
    let (mut inverse, mut good_bits) = (odd.wrapping_mul(3) ^ 2, 5);
    while good_bits < 64 {
        inverse = inverse.wrapping_mul(2_u64.wrapping_sub(odd.wrapping_mul(inverse)));
        good_bits *= 2;
    }
    inverse
}

/// For each small odd prime, a factor and a bound: just its multiples, times the factor, are within the bound.
const DIVISIBILITY: [(u64, u64); SMALL_PRIMES.len() - 1] = {
    let (mut tests, mut index) = ([(0, 0); _], 1);
    while index < SMALL_PRIMES.len() {
        tests[index - 1] = (inverse(SMALL_PRIMES[index]), u64::MAX / SMALL_PRIMES[index]);
        index += 1;
    }
    tests
};

/// Montgomery's arithmetic modulo an odd number, in which a product needs no division.
struct Ring {
    modulus: u64,
    inverse: u64,
    one: u64,
}

impl Ring {
    fn new(modulus: u64) -> Ring {
        Ring { modulus, inverse: inverse(modulus), one: modulus.wrapping_neg() % modulus }
    }

    #[inline]
    fn multiply(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let multiple = u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.modulus);
        let (difference, is_short) = ((product >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
        if is_short { difference.wrapping_add(self.modulus) } else { difference }
    }

    /// Miller and Rabin's test, for all the bases abreast, so that their multiplications overlap.
    fn passes<const N: usize>(&self, bases: [u64; N]) -> bool {
        let (twos, minus_one) = ((self.modulus - 1).trailing_zeros(), self.modulus - self.one);
        let mut squares = bases.map(|base| (u128::from(base) * u128::from(self.one) % u128::from(self.modulus)) as u64);
        let (mut powers, mut exponent) = (squares, self.modulus >> twos >> 1);
        while exponent > 0 {
            for (power, square) in powers.iter_mut().zip(&mut squares) {
                *square = self.multiply(*square, *square);
                *power = self.multiply(*power, std::hint::select_unpredictable(exponent & 1 == 1, *square, self.one));
            }
            exponent >>= 1;
        }
        powers.into_iter().all(|power| {
            let squares = std::iter::successors(Some(power), |power| Some(self.multiply(*power, *power)));
            power == self.one || squares.take(twos as usize).any(|square| square == minus_one)
        })
    }
}

/// Whether the number is prime.
pub fn is_prime(number: u64) -> bool {
    if number < 64 {
        return SMALL_PRIMES.contains(&number);
    }
    if number.is_multiple_of(2) || DIVISIBILITY.iter().any(|(factor, bound)| number.wrapping_mul(*factor) <= *bound) {
        return false;
    }
    // No composite number in a range passes for all of its bases.
    match number {
        ..4489 => true,
        4489..9_080_191 => Ring::new(number).passes([31, 73]),
        9_080_191..4_759_123_141 => Ring::new(number).passes([2, 7, 61]),
        _ => Ring::new(number).passes([2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022]),
    }
}

/// Whether a number of any size is prime: certain below 3 × 10²⁴, and by 18 rounds of Miller and Rabin above.
pub fn is_big_prime(number: &UBig) -> Result<bool> {
    if let Ok(small) = u64::try_from(number) {
        return Ok(is_prime(small));
    }
    if SMALL_PRIMES.iter().any(|prime| number % *prime == 0) {
        return Ok(false);
    }
    big::compute(number.bit_len(), (number, &()), |number, ()| passes_miller_rabin(number).ok())?
        .ok_or_else(limits::cause)
}

fn passes_miller_rabin(number: &UBig) -> Result<bool> {
    let (ring, even) = (ConstDivisor::new(number.clone()), number - 1_u8);
    let (one, twos) = (ring.reduce(1_u8), even.trailing_zeros().unwrap_or(0));
    let minus_one = -one.clone();
    for base in SMALL_PRIMES {
        let (base, mut power, mut passes) = (ring.reduce(base), one.clone(), false);
        for bit in (1..even.bit_len()).rev() {
            limits::spend(1)?;
            power = if even.bit(bit) { power.sqr() * &base } else { power.sqr() };
            passes |= (bit <= twos && power == minus_one) || (bit == twos && power == one);
        }
        if !passes {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Pollard's rho with Brent's cycle finding: a divisor above 1, which with bad luck is the number itself.
/// `meet` multiplies a product by the distance of two points, and `shared` finds its common factor with the number.
fn rho<T: Clone + PartialEq + From<u8>>(
    step: impl Fn(&T) -> T,
    meet: impl Fn(&T, &T, &T) -> T,
    shared: impl Fn(&T) -> T,
) -> Result<T> {
    const BATCH: u64 = 64;
    let (one, mut runner, mut length) = (T::from(1), T::from(2), 1);
    loop {
        let anchor = runner.clone();
        for _ in 0..length {
            limits::spend(1)?;
            let (mut retraced, mut product) = (runner.clone(), one.clone());
            for _ in 0..BATCH {
                runner = step(&runner);
                product = meet(&product, &anchor, &runner);
            }
            // A batch may hold every factor at once, so it is gone through again.
            while shared(&product) != one {
                retraced = step(&retraced);
                let divisor = shared(&meet(&one, &anchor, &retraced));
                if divisor != one {
                    return Ok(divisor);
                }
            }
        }
        length *= 2;
    }
}

/// A divisor above 1 of an odd composite number. Another seed may find a better one.
fn divisor(number: &UBig, seed: u64) -> Result<UBig> {
    let Ok(small) = u64::try_from(number) else {
        let distance = |a: &UBig, b: &UBig| a.max(b) - a.min(b);
        return rho(|x: &UBig| (x.sqr() + seed) % number, |p, a, b| p * distance(a, b) % number, |x| x.gcd(number));
    };
    let ring = Ring::new(small);
    let step = |x: &u64| {
        let square = ring.multiply(*x, *x);
        square.checked_sub(seed).unwrap_or_else(|| small - 1 - square)
    };
    rho(step, |product, a, b| ring.multiply(*product, a.abs_diff(*b)), |x| x.gcd(small)).map(UBig::from)
}

/// The prime factors, ascending, with repeats. 0 and 1 have none.
pub fn factors(mut number: UBig) -> Result<Vec<UBig>> {
    let mut found = Vec::new();
    for prime in SMALL_PRIMES {
        if number > UBig::ONE && &number % prime == 0 {
            let count;
            (number, count) = big::without_factor(number, prime)?;
            catena_values::memory::ensure(count * size_of::<UBig>())?;
            found.extend(std::iter::repeat_n(UBig::from(prime), count));
        }
    }
    let (mut waiting, mut seed) = (vec![number], 0);
    while let Some(number) = waiting.pop() {
        if is_big_prime(&number)? {
            found.push(number);
        } else if number > UBig::ONE {
            seed += 1;
            let divisor = divisor(&number, seed)?;
            waiting.extend([number / &divisor, divisor]);
        }
    }
    found.sort_unstable();
    Ok(found)
}

/// The least prime above the number.
pub fn next_prime(number: &UBig) -> Result<UBig> {
    let mut candidate = number + 1_u8;
    while !is_big_prime(&candidate)? {
        candidate += 1_u8;
    }
    Ok(candidate)
}

/// The prime with so many others below it.
pub fn nth_prime(index: u64) -> Result<u64> {
    /// So many are remembered, since a program mostly asks for one after another.
    const REMEMBERED: u64 = 1 << 19;
    thread_local! {
        static FIRST: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
    }
    if index >= REMEMBERED {
        return sieve_up_to(index);
    }
    FIRST.with_borrow_mut(|first| {
        let mut bound = first.last().map_or(1024, |last| *last as usize);
        while first.len() <= index as usize {
            bound *= 2;
            *first = primes_below(bound);
        }
        Ok(first[index as usize].into())
    })
}

fn primes_below(bound: usize) -> Vec<u32> {
    let (mut primes, mut is_struck) = (vec![2], vec![false; bound / 2]);
    for odd in (3..bound - 1).step_by(2) {
        if !is_struck[odd / 2] {
            primes.push(odd as u32);
            for multiple in (odd.saturating_mul(odd) / 2..is_struck.len()).step_by(odd) {
                is_struck[multiple] = true;
            }
        }
    }
    primes
}

/// The same, by a segmented sieve of the odd numbers.
fn sieve_up_to(index: u64) -> Result<u64> {
    const MAX_INDEX: u64 = 1 << 40;
    if index > MAX_INDEX {
        return Err(Fault::new(format!("only the first {MAX_INDEX} primes can be counted")));
    }
    let Some(mut to_skip) = index.checked_sub(1) else { return Ok(2) };
    // Place p stands for 2p + 1. Each sieving prime is kept with the next place that it strikes out.
    let (mut sievers, mut candidate, mut start) = (Vec::<(u64, u64)>::new(), 3, 1);
    let (length, mut pace) = ((index * 4).min(1 << 15), Pace::default());
    let mut segment = vec![true; length as usize];
    loop {
        while candidate * candidate / 2 < start + length {
            sievers.extend(is_prime(candidate).then_some((candidate, candidate * candidate / 2)));
            candidate += 2;
        }
        segment.fill(true);
        for (prime, next) in &mut sievers {
            pace.tick()?;
            let mut place = *next - start;
            while let Some(is_left) = segment.get_mut(place as usize) {
                *is_left = false;
                place += *prime;
            }
            *next = start + place;
        }
        let count = segment.iter().map(|is_left| u32::from(*is_left)).sum::<u32>().into();
        let primes = (start..).zip(&segment).filter(|(_, is_left)| **is_left);
        if let Some((place, _)) = (to_skip < count).then(|| { primes }.nth(to_skip as usize)).flatten() {
            return Ok(2 * place + 1);
        }
        (to_skip, start) = (to_skip - count, start + length);
    }
}
