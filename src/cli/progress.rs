//! A progress bar that appears when reading takes long.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, Read};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);

pub struct Progress<R> {
    reader: R,
    name: String,
    length: Option<u64>,
    position: u64,
    /// When the bar is due, if it is ever to be shown.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl<R> Progress<R> {
    pub fn new(reader: R, name: String, length: Option<u64>, is_wanted: bool) -> Progress<R> {
        Progress { reader, name, length, position: 0, due: is_wanted.then(|| Instant::now() + PATIENCE), bar: None }
    }

    fn new_bar(&self) -> ProgressBar {
        let (bar, template) = match self.length {
            Some(length) => (ProgressBar::new(length), "reading {msg} {wide_bar} {percent}% {bytes}/{total_bytes}"),
            None => (ProgressBar::no_length(), "reading {msg} {spinner} {bytes}"),
        };
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        bar.with_style(style).with_message(self.name.clone()).with_finish(ProgressFinish::AndClear)
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.position += count as u64;
        if count == 0 {
            (self.due, self.bar) = (None, None);
        } else if self.due.take_if(|due| Instant::now() >= *due).is_some() {
            self.bar = Some(self.new_bar());
        }
        self.bar.iter().for_each(|bar| bar.set_position(self.position));
        Ok(count)
    }
}
