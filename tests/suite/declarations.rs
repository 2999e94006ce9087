//! Runs the example of every declared word.

use crate::harness;
use catena::Language;
use std::collections::HashSet;

fn check(language: Language, front_end: &dyn catena_core::Language, import: fn(&str) -> String) {
    let mut names = HashSet::new();
    for (module, topic) in front_end.topics() {
        for word in topic.words {
            let (name, (example, result)) = (word.name, word.example);
            assert!(names.insert((module, name)), "{name} is declared twice");
            assert!(word.summary.ends_with('.') && !word.effect.is_empty(), "{name} lacks a summary or an effect");
            assert!(example.contains(name), "the example of {name} does not use it");
            let prelude = module.map(import).unwrap_or_default();
            let wanted = harness::run(language, result).unwrap_or_else(|error| panic!("{name}: {error}"));
            harness::assert_stack(language, &format!("{prelude} {example}"), &wanted);
        }
    }
}

#[test]
fn forthic() {
    check(Language::Forthic, &catena_forthic::Forthic, |module| format!("[['{module}' '']] USE-MODULES"));
}
