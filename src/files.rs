//! Reading and replacing files, within the running engine's limits and without ever leaving half of one.

use catena_engine::host::Rewrite;
use catena_values::{Fault, limits, memory};
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use tempfile::TempPath;

const BLOCK: u64 = 1 << 20;
const SYNCED_AT_ONCE: usize = 4 << 20;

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
        let mut file = Replacement::new(&path)?;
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
    /// The bytes that have been written since the disk was last asked to take them.
    unsynced: usize,
    /// It waits for the disk while more is written, so that little is left to wait for at the end.
    syncing: Option<JoinHandle<io::Result<()>>>,
}

impl Replacement {
    pub fn new(path: &Path) -> io::Result<Replacement> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Replacement { file: File::create(path)?, names: None, unsynced: 0, syncing: None });
        }
        let (path, create) = (resolved(path)?, |path: &Path| File::create_new(path));
        let (file, name) = tempfile::Builder::new().prefix(".catena-").make_in(folder_of(&path), create)?.into_parts();
        old.into_iter().try_for_each(|old| file.set_permissions(old.permissions()))?;
        Ok(Replacement { file, names: Some((name, path)), unsynced: 0, syncing: None })
    }

    fn end_sync(&mut self) -> io::Result<()> {
        self.syncing.take().and_then(|thread| thread.join().ok()).unwrap_or(Ok(()))
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.end_sync()?;
        let Some((name, path)) = self.names else { return Ok(()) };
        self.file.sync_data()?;
        Ok(name.persist(path)?)
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.unsynced >= SYNCED_AT_ONCE
            && self.names.is_some()
            && self.syncing.as_ref().is_none_or(JoinHandle::is_finished)
        {
            self.end_sync()?;
            let file = self.file.try_clone()?;
            (self.syncing, self.unsynced) = (thread::Builder::new().spawn(move || file.sync_data()).ok(), 0);
        }
        self.file.write(bytes).inspect(|count| self.unsynced += count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
