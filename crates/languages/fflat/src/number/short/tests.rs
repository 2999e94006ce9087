use super::super::finite::{Direction, Finite};
use super::super::{Operation, parse_decimal, real};
use catena_values::Value;

/// Runs of 0, 9 and 5 bring out ties, carries and cancellation.
fn operand(random: &mut fastrand::Rng) -> Value {
    let alphabet = random.choice(["0123456789", "0123456789", "09", "9", "0005", "49", "00001"]).unwrap();
    let length = if random.bool() { random.usize(19..=21) } else { random.usize(1..=21) };
    let digits: String = (0..length).map(|_| char::from(*random.choice(alphabet.as_bytes()).unwrap())).collect();
    let exponent = if random.bool() { random.i32(-3..3) } else { random.i32(-45..25) };
    parse_decimal(&format!("{}{digits}e{exponent}", if random.bool() { "-" } else { "" })).unwrap()
}

#[test]
fn short_arithmetic_agrees_with_the_general_one() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..100_000 {
        let (a, b) = (operand(&mut random), operand(&mut random));
        let (x, y) = (Finite::of(&a).unwrap(), Finite::of(&b).unwrap());
        let digits = if random.bool() { 20 } else { random.usize(1..45) };
        let agree = |operation, general: &dyn Fn() -> catena_values::Result<Finite>| {
            let short = super::compute(operation, &a, &b, digits);
            assert!(short.is_some() || digits > 21 || y.is_zero() || operation == Operation::Remainder);
            if let Some(short) = short {
                let general = Value::from(general().unwrap().rounded(digits));
                assert!(short.is(&general), "{a:?} {b:?} {operation:?} at {digits}: {short:?}, not {general:?}");
            }
        };
        agree(Operation::Add, &|| x.plus(&y, digits));
        agree(Operation::Subtract, &|| x.plus(&y.clone().negated(), digits));
        agree(Operation::Multiply, &|| x.times(&y));
        agree(Operation::Divide, &|| x.over(&y, digits));
        agree(Operation::Remainder, &|| x.remainder(&y));
        assert_eq!(super::compare(&a, &b), Some(x.compare(&y)));
        for direction in [Direction::Down, Direction::Up, Direction::TowardsZero, Direction::Nearest] {
            assert!(real::to_whole(&a, direction).is(&x.clone().into_whole(direction).into()), "{a:?}");
        }
    }
}
