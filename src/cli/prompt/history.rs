//! The file in which the prompt keeps its lines.

use super::Editor;
use crate::failure;
use rustyline::error::ReadlineError;
use std::path::PathBuf;
use std::{env, fs, io};

/// The file's path, until it turns out that it cannot be used. One that cannot be read is never written.
pub struct History(Option<PathBuf>);

fn location() -> Option<PathBuf> {
    let folder = |variable| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = folder("XDG_STATE_HOME").or_else(|| folder("LOCALAPPDATA"));
    Some(state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("catena/history"))
}

impl History {
    pub fn open(editor: &mut Editor) -> History {
        let mut history = History(location());
        history.attempt(|path| match editor.load_history(path) {
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            outcome => outcome,
        });
        history
    }

    /// Stores a line before it runs, so that nothing is lost however the process ends.
    pub fn add(&mut self, editor: &mut Editor, line: &str) {
        let _ = editor.add_history_entry(line);
        self.attempt(|path| {
            path.parent().map(fs::create_dir_all).transpose()?;
            editor.append_history(path)
        });
    }

    fn attempt(&mut self, work: impl FnOnce(&PathBuf) -> rustyline::Result<()>) {
        self.0 = self.0.take().filter(|path| {
            let warn =
                |error: &_| failure::say(&format!("warning: cannot keep the history in {}: {error}", path.display()));
            work(path).inspect_err(warn).is_ok()
        });
    }
}
