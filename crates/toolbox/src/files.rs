//! The files that a program names, read through the host.

use crate::source_file;
use catena_engine::{Host, Machine};
use catena_values::{Fault, Result, Source};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Reads a file of code: from the folder of the file `from` if it is there, else as it stands.
pub fn load_source(machine: &mut Machine, path: &str, from: &Source) -> Result<Rc<Source>> {
    let host = &mut *machine.io.host;
    let path = match beside(from, path) {
        Some(neighbour) if host.exists(&neighbour).unwrap_or(false) => neighbour,
        _ => path.into(),
    };
    let name = path.display().to_string();
    let bytes = host.read_file(&path).map_err(|error| Fault::io(format_args!("read {name}"), &error))?;
    let source = Source::file(&name, &source_file::decode(&name, &bytes)?);
    machine.linker.add_file(source.clone());
    Ok(source)
}

fn beside(file: &Source, path: &str) -> Option<PathBuf> {
    let folder = Path::new(file.name.as_deref()?).parent()?;
    Some(folder.join(path))
}

/// Whether a file or folder is there. A path that cannot be one is not.
pub fn exists(host: &mut dyn Host, path: &str) -> Result<bool> {
    host.exists(Path::new(path)).or_else(|error| match error.kind() {
        io::ErrorKind::PermissionDenied => Err(Fault::io(format_args!("look for {path}"), &error)),
        _ => Ok(false),
    })
}

/// The UTF-8 text of a file.
pub fn read_text(host: &mut dyn Host, path: &Path) -> Result<String> {
    let unread = |error| Fault::io(format_args!("read {}", path.display()), &error);
    let bytes = host.read_file(path).map_err(unread)?;
    String::from_utf8(bytes).map_err(|_| unread(io::Error::new(io::ErrorKind::InvalidData, "it is not UTF-8 text")))
}
