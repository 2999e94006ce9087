//! Runs rules that users have written, on orders, without trusting them: `cargo run --example rules`.

use catena::{Engine, Error, Language, Limits};
use serde::Serialize;
use std::time::Duration;

#[derive(Serialize)]
struct Order {
    country: &'static str,
    cents: i64,
}

const ORDERS: [Order; 2] = [Order { country: "CH", cents: 12_000 }, Order { country: "XX", cents: 500 }];

const RULES: [(&str, Language, &str); 5] = [
    ("large", Language::Forthic, "'cents' REC@ 10000 >"),
    ("blocked", Language::FFlat, "'country' @ embargoed?"),
    ("endless", Language::FFlat, "again: [ again ] ; again"),
    ("greedy", Language::Forthic, "'x' 1000000000 *"),
    ("nosy", Language::FFlat, "'secrets.txt' read"),
];

/// Whether the rule holds for each order.
fn judge(name: &str, language: Language, rule: &str) -> Result<Vec<bool>, Error> {
    let mut engine = Engine::new();
    engine.set_limits(Limits::default().time(Duration::from_secs(5)).steps(100_000).memory(10 << 20));
    engine.define("embargoed?", |country: String| country == "XX")?;
    let program = engine.compile(language, name, rule)?;
    let verdict = |order| {
        engine.push(order)?;
        engine.execute(&program)?;
        engine.pop()
    };
    ORDERS.iter().map(verdict).collect()
}

fn report() -> Vec<String> {
    let line = |(name, language, rule)| match judge(name, language, rule) {
        Ok(verdicts) => format!("{name}: {verdicts:?}"),
        Err(error) => format!("{name}: {:?}: {}", error.kind(), error.diagnostic().message()),
    };
    RULES.map(line).into()
}

fn main() {
    report().iter().for_each(|line| println!("{line}"));
}

#[test]
fn good_rules_answer_and_bad_ones_are_stopped() {
    let starts = [
        "large: [true, false]",
        "blocked: [false, true]",
        "endless: StepLimit",
        "greedy: MemoryLimit",
        "nosy: Sandbox",
    ];
    assert!(report().iter().zip(starts).all(|(line, start)| line.starts_with(start)), "{:?}", report());
}
