//! A host that lives in memory, so that tests run side by side and in any time zone.

use crate::host::{Host, Rewrite};
use catena_values::Warning;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

/// Bytes that one holder writes and another reads.
#[derive(Clone, Default)]
pub struct Buffer(Rc<RefCell<Vec<u8>>>);

impl Buffer {
    /// All that has been written.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.0.borrow()).into()
    }
}

impl io::Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Files, console, clock and zone that a test controls.
pub struct MemoryHost {
    /// What programs have printed.
    pub output: Buffer,
    /// What programs will read.
    pub input: io::Cursor<Vec<u8>>,
    /// The time at which the clock stands still, or `None` for the real one.
    pub now: Option<Timestamp>,
    /// The local zone.
    pub zone: TimeZone,
    files: HashMap<PathBuf, Buffer>,
    folders: HashSet<PathBuf>,
    random: fastrand::Rng,
}

impl Default for MemoryHost {
    fn default() -> MemoryHost {
        let (output, input, now, files, folders) = Default::default();
        MemoryHost { output, input, now, zone: TimeZone::UTC, files, folders, random: fastrand::Rng::with_seed(1) }
    }
}

fn normal(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

impl Host for MemoryHost {
    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.files.get(&normal(path)).map(|file| file.0.borrow().clone()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn update_file(&mut self, path: &Path, rewrite: Rewrite<'_>) -> io::Result<()> {
        match rewrite(self.read_file(path).ok().as_deref()) {
            Some(contents) => self.create_file(path)?.write_all(&contents),
            None => Ok(()),
        }
    }

    fn open_file(&mut self, path: &Path) -> io::Result<Box<dyn io::Read>> {
        Ok(Box::new(io::Cursor::new(self.read_file(path)?)))
    }

    fn create_file(&mut self, path: &Path) -> io::Result<Box<dyn io::Write>> {
        let (path, file) = (normal(path), Buffer::default());
        if !self.exists(path.parent().ok_or(io::ErrorKind::IsADirectory)?)? {
            return Err(io::ErrorKind::NotFound.into());
        }
        self.files.insert(path, file.clone());
        Ok(Box::new(file))
    }

    fn temporary_file(&mut self) -> io::Result<PathBuf> {
        let path = PathBuf::from(format!("temporary-{}", self.files.len()));
        self.create_file(&path).map(|_| path)
    }

    fn output(&mut self) -> &mut dyn io::Write {
        &mut self.output
    }

    fn input(&mut self) -> &mut dyn io::BufRead {
        &mut self.input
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

    fn working_folder(&mut self) -> io::Result<PathBuf> {
        Ok("/".into())
    }

    fn environment(&mut self) -> io::Result<Vec<(String, String)>> {
        Ok(vec![("USER".into(), self.user_name()?), ("TZ".into(), self.zone.iana_name().unwrap_or_default().into())])
    }

    fn now(&mut self) -> Timestamp {
        self.now.unwrap_or_else(Timestamp::now)
    }

    fn time_zone(&mut self) -> TimeZone {
        self.zone.clone()
    }

    fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random
    }

    fn warn(&mut self, _: Warning) {}
}
