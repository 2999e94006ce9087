//! The one way from a program to the world outside.

use catena_values::Warning;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Makes a file's new contents from its old ones, which are `None` if it is missing.
/// It may give `None` to leave the file alone.
pub type Rewrite<'a> = &'a mut dyn FnMut(Option<&[u8]>) -> Option<Vec<u8>>;

/// Files, console, clock, random numbers and environment. A host that lacks one returns an error.
pub trait Host {
    /// All of a file.
    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>>;

    /// Rewrites a file so that a reader sees the old or the new, and writers at the same time take turns.
    fn update_file(&mut self, path: &Path, rewrite: Rewrite<'_>) -> io::Result<()>;

    /// A file, to read piece by piece.
    fn open_file(&mut self, path: &Path) -> io::Result<Box<dyn io::Read>>;

    /// A new or emptied file, to write piece by piece.
    fn create_file(&mut self, path: &Path) -> io::Result<Box<dyn io::Write>>;

    /// Makes an empty file with a new name in the temporary folder.
    fn temporary_file(&mut self) -> io::Result<PathBuf>;

    /// Where programs print.
    fn output(&mut self) -> &mut dyn io::Write;

    /// What programs read from the console.
    fn input(&mut self) -> &mut dyn io::BufRead;

    /// Whether a file or folder is there.
    fn exists(&mut self, path: &Path) -> io::Result<bool>;

    /// Makes a folder and those above it, where they are missing.
    fn create_folders(&mut self, path: &Path) -> io::Result<()>;

    /// The login name.
    fn user_name(&mut self) -> io::Result<String>;

    /// The absolute path of the folder from which relative paths start.
    fn working_folder(&mut self) -> io::Result<PathBuf>;

    /// The names and values of the environment variables.
    fn environment(&mut self) -> io::Result<Vec<(String, String)>>;

    /// Fails unless a program may end the process.
    fn allow_exit(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// The present instant.
    fn now(&mut self) -> Timestamp;

    /// The local zone.
    fn time_zone(&mut self) -> TimeZone;

    /// The source of random numbers.
    fn random(&mut self) -> &mut fastrand::Rng;

    /// Tells the user of something that is allowed, but probably not meant.
    fn warn(&mut self, warning: Warning);

    /// Starts to show a picture, with all later changes to it. Gives whether anybody can see it.
    fn show_picture(&mut self, _picture: Arc<Picture>) -> bool {
        false
    }

    /// Stops showing the picture.
    fn hide_picture(&mut self) {}

    /// Waits until the user has dismissed the picture, or a limit is reached.
    fn wait_for_viewer(&mut self) {}
}

/// Pixels that a program paints, and that a host may show from another thread meanwhile.
pub struct Picture {
    /// The number of pixels in a row.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
    pixels: Mutex<Box<[[u8; 4]]>>,
}

impl Picture {
    const WHITE: [u8; 4] = [u8::MAX; 4];

    /// A blank picture.
    pub fn white(width: usize, height: usize) -> Picture {
        Picture { width, height, pixels: Mutex::new(vec![Picture::WHITE; width * height].into()) }
    }

    /// Makes it blank again.
    pub fn whiten(&self) {
        self.pixels().fill(Picture::WHITE);
    }

    /// The red, green, blue and alpha of each pixel, row by row from the top.
    pub fn pixels(&self) -> MutexGuard<'_, Box<[[u8; 4]]>> {
        self.pixels.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
