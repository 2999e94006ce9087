//! Reading and replacing files, within the running engine's limits and without ever leaving half of one.

use catena_core::host::Rewrite;
use catena_core::{Fault, limits, memory};
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::Path;
use std::thread;
use std::time::Duration;

const BLOCK: u64 = 1 << 20;

fn stopped(fault: Fault) -> io::Error {
    io::Error::other(fault.to_string())
}

/// All of a file, which may be a device that never ends.
pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    let (file, mut contents) = (File::open(path)?, Vec::new());
    while (&file).take(BLOCK).read_to_end(&mut contents)? > 0 {
        limits::check().and_then(|()| memory::ensure(contents.len())).map_err(stopped)?;
    }
    Ok(contents)
}

/// Rewrites a file while no other run can.
pub(crate) fn update(path: &Path, rewrite: Rewrite<'_>) -> io::Result<()> {
    // A link stays a link: it is the file behind it that is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let _turn = wait_for_turn(&path)?;
    let old = match read(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        contents => Some(contents?),
    };
    rewrite(old.as_deref()).map_or(Ok(()), |new| replace(&path, &new))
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
        .or_else(|_| limits::check().map_err(stopped).and_then(|()| lock(beside()?)))
}

fn lock(file: File) -> io::Result<File> {
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::Error(error)) => return Err(error),
            Err(TryLockError::WouldBlock) => limits::check().map_err(stopped)?,
        }
        thread::sleep(Duration::from_micros(500));
    }
}

/// Writes a new file beside the old, and renames it once it is whole.
fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let create = |path: &Path| File::create_new(path);
    let mut new = tempfile::Builder::new().prefix(".catena-").make_in(folder_of(path), create)?;
    if let Ok(old) = fs::metadata(path) {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.write_all(contents)?;
    new.as_file().sync_data()?;
    new.persist(path)?;
    Ok(())
}
