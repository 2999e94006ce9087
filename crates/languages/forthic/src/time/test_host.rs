//! Machines for tests, whose clock stands still and whose zone is chosen.

use crate::{Forthic, text_form};
use catena_engine::memory_host::MemoryHost;
use catena_engine::{Language, Machine};
use catena_values::Source;

/// Still Sunday 31 March in America.
const NOW: &str = "2024-04-01T02:30:15.25Z";

pub(crate) fn machine_in(zone: &str) -> Machine {
    let mut host = MemoryHost::default();
    (host.now, host.zone) = (NOW.parse().ok(), super::zone::named(zone).unwrap());
    Machine::new(Box::new(host))
}

/// Empties the stack after the program, and gives it in text form with `|` between the values; or gives the error.
pub(crate) fn run(machine: &mut Machine, program: &str) -> String {
    let source = Source::file("test", program);
    let outcome = machine.metered(|machine| Forthic.compile(machine, &source).and_then(|code| machine.run(code)));
    let texts: Vec<_> =
        machine.stack.as_slice().iter().map(|value| text_form::to_text(value).unwrap().to_string()).collect();
    machine.stack.truncate(0);
    outcome.map_or_else(|fault| format!("error: {fault}"), |()| texts.join("|"))
}

/// Runs each program in turn, and compares as [`run`] shows the result.
#[track_caller]
pub(crate) fn check(machine: &mut Machine, cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        assert_eq!(run(machine, program), *expected, "{program}");
    }
}
