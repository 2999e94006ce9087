//! Engines on a host that lives in memory, so that tests run side by side and in any time zone.

use catena::{Engine, Error, Language, Options};
use catena_core::host::Rewrite;
use catena_core::{Host, Tiers, Warning};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Component, Path, PathBuf};

/// Every way of running code. A program must mean the same in each.
pub const TIERS: [(&str, Tiers); 3] =
    [("plain", Tiers::PLAIN), ("optimised", Tiers::OPTIMISED), ("mixed", Tiers { calls: 1, rounds: 2 })];

#[derive(Default)]
struct MemoryHost {
    files: HashMap<PathBuf, Vec<u8>>,
    folders: HashSet<PathBuf>,
    random: fastrand::Rng,
}

fn normal(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

impl Host for MemoryHost {
    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.files.get(&normal(path)).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn update_file(&mut self, path: &Path, rewrite: Rewrite<'_>) -> io::Result<()> {
        let path = normal(path);
        if !self.exists(path.parent().unwrap())? {
            return Err(io::ErrorKind::NotFound.into());
        }
        let new = rewrite(self.files.get(&path).map(Vec::as_slice));
        self.files.extend(new.map(|contents| (path, contents)));
        Ok(())
    }

    fn exists(&mut self, path: &Path) -> io::Result<bool> {
        let path = normal(path);
        Ok(path.as_os_str().is_empty() || self.folders.contains(&path) || self.files.contains_key(&path))
    }

    fn create_folders(&mut self, path: &Path) -> io::Result<()> {
        self.folders.extend(normal(path).ancestors().map(PathBuf::from));
        Ok(())
    }

    fn user_name(&mut self) -> io::Result<String> {
        Ok("tester".into())
    }

    fn now(&mut self) -> Timestamp {
        Timestamp::now()
    }

    fn time_zone(&mut self) -> TimeZone {
        TimeZone::UTC
    }

    fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random
    }

    fn warn(&mut self, _: Warning) {}
}

pub fn engine(tiers: Tiers, compat: bool) -> Engine {
    let mut engine = Engine::with_options(Options::default().compat(compat));
    engine.internals().host = Box::new(MemoryHost { random: fastrand::Rng::with_seed(1), ..MemoryHost::default() });
    engine.internals().tiers = tiers;
    engine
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
