//! Signals, and ending the process when an engine that should stop cannot, as while it waits for input.

use crate::failure::{self, INTERRUPTED};
use catena::Canceller;
use std::sync::{Mutex, Once, PoisonError};
use std::time::Duration;
use std::{process, thread};

/// How long the engine gets to stop by itself.
const GRACE: Duration = Duration::from_millis(250);

/// Has Ctrl-C stop this engine, instead of any earlier one.
pub fn on_interrupt(canceller: Canceller) {
    static CURRENT: Mutex<Option<Canceller>> = Mutex::new(None);
    static HANDLER: Once = Once::new();
    let current = || CURRENT.lock().unwrap_or_else(PoisonError::into_inner);
    *current() = Some(canceller);
    // Without the handler, the system's own ends the process, with the same status.
    HANDLER.call_once(|| {
        let _ = ctrlc::set_handler(move || {
            current().iter().for_each(Canceller::cancel);
            thread::sleep(GRACE);
            process::exit(INTERRUPTED);
        });
    });
}

pub fn when_overdue(timeout: Duration) {
    let _ = thread::Builder::new().spawn(move || {
        thread::sleep(timeout.saturating_add(GRACE));
        failure::say("error: the time limit was reached");
        process::exit(1);
    });
}

/// Has a write past the limit on a file's size fail as a full disk does, instead of killing the process.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}
