//! Primality, factoring and the sieve, held against each other and against known numbers.

use catena_toolbox::primes::{factors, is_big_prime, is_prime, nth_prime};
use dashu_int::UBig;

#[test]
fn the_test_and_the_sieve_agree() {
    let primes: Vec<u64> = (0..1_300_000).filter(|number| is_prime(*number)).collect();
    for index in (0..300).chain([9_999, primes.len() - 1]) {
        assert_eq!(nth_prime(index as u64).unwrap(), primes[index]);
    }
    assert_eq!(nth_prime(999_999).unwrap(), 15_485_863);
}

#[test]
fn strong_pseudoprimes_are_composite() {
    for number in [9_080_191_u128, 4_759_123_141, 3_825_123_056_546_413_051, 3_317_044_064_679_887_385_961_981] {
        assert!(!is_big_prime(&number.into()).unwrap(), "{number}");
    }
    for number in [u128::from(u64::MAX - 58), (1 << 64) + 13, (1 << 127) - 1] {
        assert!(is_big_prime(&number.into()).unwrap(), "{number}");
    }
}

#[test]
fn factors_are_prime_and_multiply_back() {
    let mut random = fastrand::Rng::with_seed(1);
    for number in (1..20_000).chain((0..100).map(|_| random.u128(1..1 << 70))) {
        let found = factors(number.into()).unwrap();
        assert!(found.is_sorted() && found.iter().all(|factor| is_big_prime(factor).unwrap()));
        assert_eq!(found.iter().product::<UBig>(), number.into());
    }
}
