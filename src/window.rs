//! The window in which a program's picture is shown while it grows.
//!
//! It has a thread of its own, so that it stays alive while the program computes or waits for input.

use catena_engine::host::Picture;
use catena_values::limits;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const FRAME: Duration = Duration::from_millis(25);

/// macOS lets only the main thread have windows, so there the picture appears when the program has ended.
const IS_LIVE: bool = !cfg!(target_os = "macos");

/// Dropping it closes it.
pub(crate) struct Window {
    picture: Arc<Picture>,
    is_dropped: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Window {
    /// `None` where there is no display.
    pub fn open(picture: Arc<Picture>) -> Option<Window> {
        let mut window = Window { picture: picture.clone(), is_dropped: Arc::default(), thread: None };
        if IS_LIVE {
            let (is_dropped, (opened, has_opened)) = (window.is_dropped.clone(), std::sync::mpsc::channel());
            let thread = thread::Builder::new().spawn(move || {
                let Some(frame) = new_frame(&picture) else { return };
                let _ = opened.send(());
                show(frame, &picture, || !is_dropped.load(Ordering::Relaxed));
            });
            window.thread = Some(thread.ok()?);
            has_opened.recv().ok()?;
        }
        Some(window)
    }

    pub fn shows(&self, picture: &Arc<Picture>) -> bool {
        self.is_open() && Arc::ptr_eq(&self.picture, picture)
    }

    fn is_open(&self) -> bool {
        self.thread.as_ref().is_none_or(|thread| !thread.is_finished())
    }

    /// Waits until the user closes it, or the running engine is told to stop.
    pub fn wait(self) {
        let may_go_on = || limits::still_running().is_ok();
        if IS_LIVE {
            while self.is_open() && may_go_on() {
                thread::sleep(FRAME);
            }
        } else if let Some(frame) = new_frame(&self.picture) {
            show(frame, &self.picture, may_go_on);
        }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.is_dropped.store(true, Ordering::Relaxed);
        // Waiting keeps a loop that opens and closes windows from piling them up.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn new_frame(picture: &Picture) -> Option<minifb::Window> {
    minifb::Window::new("catena", picture.width, picture.height, minifb::WindowOptions::default()).ok()
}

fn show(mut frame: minifb::Window, picture: &Picture, may_go_on: impl Fn() -> bool) {
    let mut buffer = Vec::new();
    while frame.is_open() && !frame.is_key_down(minifb::Key::Escape) && may_go_on() {
        buffer.clear();
        buffer.extend(picture.pixels().iter().map(|pixel| u32::from_be_bytes(*pixel) >> 8));
        if frame.update_with_buffer(&buffer, picture.width, picture.height).is_err() {
            return;
        }
        thread::sleep(FRAME);
    }
}
