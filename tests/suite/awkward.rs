//! Calls every declared word with every combination of awkward values. It may fail, but it must end, and not panic.

use crate::harness;
use catena::tools::Entry;
use catena::{Canceller, Language, Limits};
use catena_engine::tooling::Effect;
use catena_engine::{Stack, Tiers};
use catena_values::{Source, Value};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

/// Each program leaves one value. Words with many operands get only the first few.
const POOL: &[(Language, &str)] = &[
    (Language::Forthic, "9223372036854775807"),
    (Language::Forthic, "-1"),
    (Language::Forthic, "''"),
    (Language::Forthic, "[[1 'a'] [NULL [[]]]]"),
    (Language::Forthic, "0"),
    (Language::Forthic, "[]"),
    (Language::Forthic, "-9223372036854775808"),
    (Language::Forthic, "'é😀 1'"),
    (Language::Forthic, "[['a' 1] [2 []]] REC"),
    (Language::Cat, "0.0 0.0 div_dbl"),
    (Language::Forthic, "[2 1 3]"),
    (Language::Forthic, "2"),
    (Language::Forthic, "NULL"),
    (Language::Forthic, "1e308"),
    (Language::Forthic, "4000000000"),
    (Language::Forthic, "-99999999999999999999999"),
    (Language::Forthic, "TRUE"),
    (Language::Forthic, "9999-12-30"),
    (Language::Cat, "-1.0 0.0 div_dbl"),
    (Language::Cat, "[dup]"),
    (Language::Cat, "'a'"),
    (Language::FFlat, "1e900000000000"),
    (Language::FFlat, "-1e-900000000000"),
    (Language::FFlat, "-1 sqrt"),
    (Language::FFlat, "[ dup ]"),
    (Language::Yocto, "1 3/"),
];

/// Values that share their parts, and so have far more than could ever be visited, with some to go beside them.
const VAST: &[(Language, &str)] = &[
    (Language::FFlat, "[ 1 ] [ dup pair ] 100 times"),
    (Language::FFlat, "[ 1 ] [ dup pair ] 100 times"),
    (Language::FFlat, "1 [ 1000 replicate ] 4 times"),
    (Language::FFlat, "{} [ [ [ x: ] => { a: x b: x } ] lambda-eval ] 100 times"),
    (Language::Forthic, "2"),
    (Language::Forthic, "'a'"),
];

/// What each language runs as code, and so must be among the first few.
fn own_code(language: Language) -> &'static str {
    match language {
        Language::Cat => "[pop]",
        Language::FFlat => "[ drop ]",
        Language::Forthic => "'POP'",
        _ => "1",
    }
}

/// Cancels a call that goes on, since some rightly take for ever, as sleeping does.
fn cancel_long_calls(canceller: Canceller, calls: &Arc<AtomicU64>) {
    let calls = Arc::downgrade(calls);
    let mut seen = 0;
    thread::spawn(move || {
        while let Some(count) = calls.upgrade().map(|calls| calls.load(Ordering::Relaxed)) {
            if std::mem::replace(&mut seen, count) == count {
                canceller.cancel();
            }
            thread::sleep(Duration::from_millis(3));
        }
    });
}

fn panics_of(language: Language, entry: &Entry, tiers: Tiers, values: &[(Language, &str)]) -> Option<String> {
    let mut engine = harness::engine(tiers, entry.needs_compat());
    let sources: Vec<_> = [(language, own_code(language))].iter().chain(values).copied().collect();
    sources.iter().for_each(|(language, program)| engine.run(*language, "pool", program).unwrap());
    let pool: Vec<Value> = engine.internals().stack.as_slice().to_vec();
    assert_eq!(pool.len(), sources.len());
    let program = match (entry.module(), language) {
        (Some(module), Language::Forthic) => format!("['{module}'] USE-MODULES {module}.{}", entry.name()),
        (Some(module), _) => format!("{module}.{}", entry.name()),
        (None, Language::Yocto) => format!("🡕\n+\n{}", entry.name()),
        (None, _) => entry.name().into(),
    };
    engine.set_limits(Limits::default().steps(100).memory(1 << 18));
    let (calls, canceller, machine) = (Arc::default(), engine.canceller(), engine.internals());
    let front_end = machine.linker.language_of(&format!("a.{}", language.extension())).unwrap();
    let code = machine.metered(|machine| front_end.compile(machine, &Source::file("word", &program))).expect(&program);
    // The step limit alone must end the work on vast values.
    if values != VAST {
        cancel_long_calls(canceller, &calls);
    }

    let operands =
        Effect::declared(entry.effect()).iter().map(|effect| effect.takes.len()).max().unwrap().max(1) as u32;
    let size = (2..=pool.len()).rfind(|size| size.pow(operands) <= 20_000).unwrap();
    (0..size.pow(operands)).find_map(|combination| {
        let picks = || (0..operands).map(|place| combination / size.pow(place) % size);
        calls.fetch_add(1, Ordering::Relaxed);
        let call = |machine: &mut catena_engine::Machine| {
            machine.stack = Stack::default();
            picks().for_each(|pick| machine.stack.push(pool[pick].clone()));
            front_end.rewind(machine);
            machine.run(code.clone()).inspect_err(|_| front_end.recover(machine))
        };
        let outcome =
            panic::catch_unwind(AssertUnwindSafe(|| machine.metered(call).map_err(|fault| fault.to_string())));
        outcome.is_err().then(|| format!("{:?} {program}", picks().map(|pick| sources[pick].1).collect::<Vec<_>>()))
    })
}

fn check(language: Language) {
    let panics: Vec<String> = Entry::all(language)
        .filter_map(|entry| {
            [(Tiers::PLAIN, POOL), (Tiers::NATIVE, POOL), (Tiers::PLAIN, VAST)]
                .into_iter()
                .find_map(|(tiers, values)| panics_of(language, &entry, tiers, values))
        })
        .collect();
    assert!(panics.is_empty(), "these panic:\n{}", panics.join("\n"));
}

#[test]
fn cat() {
    check(Language::Cat);
}

#[test]
fn fflat() {
    check(Language::FFlat);
}

#[test]
fn forthic() {
    check(Language::Forthic);
}

#[test]
fn yocto() {
    check(Language::Yocto);
}
