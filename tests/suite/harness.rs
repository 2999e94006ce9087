//! Runs programs in-process, in every tier.

use catena::{Engine, Error, Language, Options};
use catena_engine::Tiers;
use catena_engine::memory_host::{Buffer, MemoryHost};

/// Every way of running code. A program must mean the same in each.
pub const TIERS: [(&str, Tiers); 4] = [
    ("plain", Tiers::PLAIN),
    ("optimised", Tiers::OPTIMISED),
    ("native", Tiers::NATIVE),
    ("mixed", Tiers { calls: 1, rounds: 2, native: 3, is_concurrent: false }),
];

/// An engine that reads `input` from its console, and what it prints.
pub fn engine_with_console(tiers: Tiers, compat: bool, input: &str) -> (Engine, Buffer) {
    let mut engine = Engine::with_options(Options::default().compat(compat));
    let mut host = MemoryHost::default();
    host.input = std::io::Cursor::new(input.into());
    let output = host.output.clone();
    engine.internals().io.host = Box::new(host);
    engine.internals().settings.tiers = tiers;
    (engine, output)
}

pub fn engine(tiers: Tiers, compat: bool) -> Engine {
    engine_with_console(tiers, compat, "").0
}

/// The final stack as JSON.
pub fn run_in(tiers: Tiers, language: Language, program: &str) -> Result<String, Error> {
    let mut engine = engine(tiers, false);
    engine.run(language, "test", program)?;
    engine.stack_as_json()
}

/// The final stack as JSON, or the whole error as it is shown, after checking that every tier agrees.
#[track_caller]
pub fn run(language: Language, program: &str) -> Result<String, String> {
    let mut outcomes = TIERS.iter().map(|(tier, tiers)| {
        (tier, run_in(*tiers, language, program).map_err(|error| error.diagnostic().render(false)))
    });
    let (_, plain) = outcomes.next().unwrap();
    for (tier, outcome) in outcomes {
        assert_eq!(outcome, plain, "{tier} differs from plain for: {program}");
    }
    plain
}

#[track_caller]
pub fn assert_stack(language: Language, program: &str, stack: &str) {
    assert_eq!(run(language, program).as_deref(), Ok(stack), "{program}");
}

/// Checks that the program fails, and that the error as shown has each of these parts.
#[track_caller]
pub fn assert_error(language: Language, program: &str, parts: &[&str]) {
    let shown = run(language, program).expect_err(program);
    for part in parts {
        assert!(shown.contains(part), "no {part:?} in:\n{shown}");
    }
}

/// A number that the environment may set, for a longer search than the usual.
pub fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |number| number.parse().unwrap())
}
