//! The prompt, on a pseudo-terminal.

use rexpect::session::{PtySession, spawn_command};
use std::fs;
use std::path::Path;
use std::process::Command;

struct Terminal(PtySession);

impl Terminal {
    fn open(folder: &Path, arguments: &[&str]) -> Terminal {
        let mut command = Command::new(env!("CARGO_BIN_EXE_catena"));
        command
            .args(arguments)
            .current_dir(folder)
            .env("XDG_STATE_HOME", folder)
            .env("TERM", "xterm")
            .env("NO_COLOR", "1");
        Terminal(spawn_command(command, Some(60_000)).unwrap())
    }

    #[track_caller]
    fn see(&mut self, text: &str) {
        self.0.exp_string(text).unwrap();
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
    }

    /// Waits for the prompt, which turns on bracketed paste, and enters a line.
    #[track_caller]
    fn enter(&mut self, keys: &str, answer: &str) {
        self.see("\x1b[?2004h");
        self.press(&format!("{keys}\r"));
        self.see(answer);
    }
}

#[test]
fn the_stack_is_shown_and_outlives_errors_interrupts_and_changes_of_language() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.json"), "7").unwrap();
    fs::write(folder.path().join("a.ff"), "half: [ 2 / ] ;").unwrap();
    let mut terminal = Terminal::open(folder.path(), &["--input", "a.json"]);
    terminal.see("stack: 7\r");
    terminal.enter(": SQ\rDUP *; SQ", "stack: 49\r");
    terminal.enter("POP NOPE", "unknown word `NOPE`");
    terminal.see("stack: 49\r");
    terminal.enter(".lang cat", "stack: 49\r");
    terminal.enter("define cube { dup SQ mul_int } 2 cube", "stack: 49 8\r");
    terminal.enter("pop 6 7 mul_int writeln [] [true] while", "42\r");
    terminal.press("\x03");
    terminal.see("interrupted");
    terminal.see("stack: 49 8\r");
    terminal.enter(".load a.ff", "stack: 49 8\r");
    terminal.enter("half", "stack: 49 4\r");
    terminal.enter(".lang fflat", "stack: 49 4\r");
    terminal.enter("cube", "stack: 49 64\r");
    terminal.enter("undo", "stack: 49 4\r");
    terminal.enter(".clear", "stack: (empty)");
    terminal.enter(".undo", "stack: 49 4\r");
    terminal.enter(".lang yocto", "stack: 49 4\r");
    terminal.enter("\\swap\t", "stack: 4 49\r");
    terminal.enter(".lang forthic", "stack: 4 49\r");
    terminal.enter("SWA\t", "stack: 49 4\r");
    terminal.enter(".doc SWAP", "a b -- b a");
    terminal.enter("[0 100000 N-DUP]", "(100000 items)");
    terminal.enter(".quit", "\n");
    terminal.0.exp_eof().unwrap();
}

/// The file's format is promised: this one must open in every release.
#[test]
fn the_history_is_kept_and_searched() {
    let folder = tempfile::tempdir().unwrap();
    let (file, old) = (folder.path().join("catena/history"), "#V2\n'a\\\\b' LENGTH\\n40 +\n2\n");
    fs::create_dir(file.parent().unwrap()).unwrap();
    fs::write(&file, old).unwrap();
    let mut terminal = Terminal::open(folder.path(), &[]);
    terminal.enter("\x12LENG", "stack: 43\r");
    terminal.enter("\x1b[A\x1b[A\x1b[A", "stack: 43 2\r");
    assert_eq!(fs::read_to_string(file).unwrap(), format!("{old}'a\\\\b' LENGTH\\n40 +\n2\n"));
}
