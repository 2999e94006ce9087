//! Runs the example of every declared word.

use crate::harness;
use catena::Language;
use std::collections::HashSet;

fn check(language: Language, front_end: &dyn catena_engine::Language, import: fn(&str) -> String) {
    let mut names = HashSet::new();
    for (module, topic) in front_end.topics() {
        for word in topic.words {
            let (name, example, result) = (word.name, word.example.program, word.example.result);
            assert!(names.insert((module, name)), "{name} is declared twice");
            assert!(word.summary.ends_with('.') && !word.effect.is_empty(), "{name} lacks a summary or an effect");
            assert!(example.contains(name), "the example of {name} does not use it");
            let compat = module == Some("--compat");
            let prelude = module.filter(|_| !compat).map(import).unwrap_or_default();
            for (tier, tiers) in harness::TIERS {
                let [got, wanted] = [&format!("{prelude} {example}"), result].map(|program| {
                    let mut engine = harness::engine(tiers, compat);
                    let stack = engine.run(language, "example", program).and_then(|()| engine.stack_as_json());
                    stack.unwrap_or_else(|error| panic!("{name}: {error}"))
                });
                assert_eq!(got, wanted, "the example of {name}, {tier}");
            }
        }
    }
}

#[test]
fn cat() {
    check(Language::Cat, &catena_cat::Cat, |_| String::new());
}

#[test]
fn fflat() {
    check(Language::FFlat, &catena_fflat::FFlat, |module| format!("{module} use"));
}

#[test]
fn forthic() {
    check(Language::Forthic, &catena_forthic::Forthic, |module| format!("[['{module}' '']] USE-MODULES"));
}

#[test]
fn yocto() {
    check(Language::Yocto, &catena_yocto::Yocto, |_| String::new());
}
