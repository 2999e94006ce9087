//! A host for tests: its clock stands still, its zone is chosen, and its files are in memory.

use crate::{Forthic, text_form};
use catena_core::host::Rewrite;
use catena_core::{Host, Language, Machine, Source, Warning};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

/// Still Sunday 31 March in America.
const NOW: &str = "2024-04-01T02:30:15.25Z";

struct TestHost {
    zone: TimeZone,
    files: HashMap<PathBuf, Vec<u8>>,
    random: fastrand::Rng,
}

impl Host for TestHost {
    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.files.get(path).cloned().ok_or(io::ErrorKind::NotFound.into())
    }

    fn update_file(&mut self, path: &Path, rewrite: Rewrite<'_>) -> io::Result<()> {
        let new = rewrite(self.files.get(path).map(Vec::as_slice));
        self.files.extend(new.map(|contents| (path.into(), contents)));
        Ok(())
    }

    fn exists(&mut self, path: &Path) -> io::Result<bool> {
        Ok(path == Path::new("."))
    }

    fn create_folders(&mut self, _: &Path) -> io::Result<()> {
        Ok(())
    }

    fn user_name(&mut self) -> io::Result<String> {
        Ok("tester".into())
    }

    fn now(&mut self) -> Timestamp {
        NOW.parse().unwrap()
    }

    fn time_zone(&mut self) -> TimeZone {
        self.zone.clone()
    }

    fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random
    }

    fn warn(&mut self, _: Warning) {}
}

pub(crate) fn machine_in(zone: &str) -> Machine {
    let zone = super::zone::named(zone).unwrap();
    Machine::new(Box::new(TestHost { zone, files: HashMap::new(), random: fastrand::Rng::with_seed(0) }))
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
