//! Reading and replacing files, within the running engine's limits and without ever leaving half of one.

use catena_engine::host::Rewrite;
use catena_values::{Fault, limits, memory};
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;
use tempfile::TempPath;

const BLOCK: u64 = 1 << 20;

fn stopped(fault: Fault) -> io::Error {
    io::Error::other(fault.to_string())
}

/// All of a file, which may be a device that never ends.
pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    let (file, mut contents) = (File::open(path)?, Vec::new());
    while (&file).take(BLOCK).read_to_end(&mut contents)? > 0 {
        limits::spend(1).and_then(|()| memory::ensure(contents.len())).map_err(stopped)?;
    }
    Ok(contents)
}

/// Rewrites a file while no other run can.
pub(crate) fn update(path: &Path, rewrite: Rewrite<'_>) -> io::Result<()> {
    let path = resolved(path)?;
    let _turn = wait_for_turn(&path)?;
    let old = match read(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        contents => Some(contents?),
    };
    rewrite(old.as_deref()).map_or(Ok(()), |new| {
        // The next run must be able to read it, even if it is the first of its name.
        let mut file = Replacement { is_synced: true, ..Replacement::new(&path)? };
        file.write_all(&new).and_then(|()| file.finish())
    })
}

/// A link stays a link: it is the file behind it that is replaced.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// The file itself cannot carry the lock, since it is replaced. Its folder does, or where the system
/// cannot lock a folder, a file beside it.
fn wait_for_turn(path: &Path) -> io::Result<File> {
    let beside = || File::options().append(true).create(true).open(path.with_added_extension("lock"));
    File::open(folder_of(path))
        .and_then(lock)
        .or_else(|_| limits::still_running().map_err(stopped).and_then(|()| lock(beside()?)))
}

fn lock(file: File) -> io::Result<File> {
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::Error(error)) => return Err(error),
            Err(TryLockError::WouldBlock) => limits::still_running().map_err(stopped)?,
        }
        thread::sleep(Duration::from_micros(500));
    }
}

/// A new file beside the old, which takes its name once it is whole.
pub(crate) struct Replacement {
    file: File,
    /// Its name so far and its name to be. A device or a pipe cannot be replaced, and is just written to.
    names: Option<(TempPath, PathBuf)>,
    /// It is on the disk before it takes the name, since a loss of power could otherwise cost the old file too.
    is_synced: bool,
}

impl Replacement {
    pub fn new(path: &Path) -> io::Result<Replacement> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Replacement { file: File::create(path)?, names: None, is_synced: true });
        }
        let (path, create) = (resolved(path)?, |path: &Path| File::create_new(path));
        let (file, name) = tempfile::Builder::new().prefix(".catena-").make_in(folder_of(&path), create)?.into_parts();
        if let Some(old) = &old {
            file.set_permissions(old.permissions())?;
        }
        Ok(Replacement { file, names: Some((name, path)), is_synced: old.is_some() })
    }

    pub fn finish(self) -> io::Result<()> {
        let Some((name, path)) = self.names else { return Ok(()) };
        if self.is_synced {
            self.file.sync_data()?;
        }
        Ok(name.persist(path)?)
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
