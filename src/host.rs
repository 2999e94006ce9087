//! The host that programs run on: the real system, or a sandbox that refuses its files and environment.

#[cfg(feature = "window")]
use crate::window::Window;
use crate::{Diagnostic, files};
use catena_engine::Host;
use catena_engine::host::Rewrite;
use catena_values::Warning;
use catena_values::fault::Sandboxed;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use std::io::{BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

pub(crate) type WarningHandler = Box<dyn FnMut(&Diagnostic)>;

pub(crate) struct SystemHost {
    has_access: bool,
    on_warning: Option<WarningHandler>,
    output: Box<dyn Write>,
    input: Box<dyn BufRead>,
    random: fastrand::Rng,
    time_zone: Option<TimeZone>,
    pub may_open_window: bool,
    #[cfg(feature = "window")]
    window: Option<Window>,
}

impl SystemHost {
    pub fn new(
        has_access: bool,
        on_warning: Option<WarningHandler>,
        output: Box<dyn Write>,
        input: Box<dyn BufRead>,
    ) -> SystemHost {
        SystemHost {
            has_access,
            on_warning,
            output,
            input,
            random: fastrand::Rng::new(),
            time_zone: None,
            may_open_window: false,
            #[cfg(feature = "window")]
            window: None,
        }
    }

    fn allow(&self) -> io::Result<()> {
        if self.has_access { Ok(()) } else { Err(io::Error::new(io::ErrorKind::PermissionDenied, Sandboxed)) }
    }
}

impl Host for SystemHost {
    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.allow()?;
        files::read(path)
    }

    fn update_file(&mut self, path: &Path, rewrite: Rewrite<'_>) -> io::Result<()> {
        self.allow()?;
        files::update(path, rewrite)
    }

    fn open_file(&mut self, path: &Path) -> io::Result<Box<dyn Read>> {
        self.allow()?;
        if path.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        Ok(Box::new(io::BufReader::new(fs::File::open(path)?)))
    }

    fn create_file(&mut self, path: &Path) -> io::Result<Box<dyn Write>> {
        self.allow()?;
        Ok(Box::new(fs::File::create(path)?))
    }

    fn temporary_file(&mut self) -> io::Result<PathBuf> {
        self.allow()?;
        Ok(tempfile::Builder::new().prefix("catena-").tempfile()?.keep()?.1)
    }

    fn output(&mut self) -> &mut dyn Write {
        &mut self.output
    }

    fn input(&mut self) -> &mut dyn BufRead {
        &mut self.input
    }

    fn exists(&mut self, path: &Path) -> io::Result<bool> {
        self.allow()?;
        path.try_exists()
    }

    fn create_folders(&mut self, path: &Path) -> io::Result<()> {
        self.allow()?;
        fs::create_dir_all(path)
    }

    fn user_name(&mut self) -> io::Result<String> {
        self.allow()?;
        let named = ["LOGNAME", "USER", "LNAME", "USERNAME"].into_iter().filter_map(|variable| env::var(variable).ok());
        named
            .into_iter()
            .find(|name| !name.is_empty())
            .or_else(account_name)
            .ok_or_else(|| io::Error::other("USER is not set"))
    }

    fn working_folder(&mut self) -> io::Result<PathBuf> {
        self.allow()?;
        env::current_dir()
    }

    fn environment(&mut self) -> io::Result<Vec<(String, String)>> {
        self.allow()?;
        Ok(env::vars_os().map(|(name, value)| (name.display().to_string(), value.display().to_string())).collect())
    }

    fn allow_exit(&mut self) -> io::Result<()> {
        self.allow()
    }

    fn now(&mut self) -> Timestamp {
        Timestamp::now()
    }

    fn time_zone(&mut self) -> TimeZone {
        self.time_zone.get_or_insert_with(TimeZone::system).clone()
    }

    fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random
    }

    fn warn(&mut self, warning: Warning) {
        if let Some(handler) = &mut self.on_warning {
            handler(&Diagnostic::from_warning(warning));
        }
    }

    #[cfg(feature = "window")]
    fn show_picture(&mut self, picture: std::sync::Arc<catena_engine::host::Picture>) -> bool {
        if self.has_access && self.may_open_window {
            self.window = self.window.take().filter(|window| window.shows(&picture)).or_else(|| Window::open(picture));
        }
        self.window.is_some()
    }

    #[cfg(feature = "window")]
    fn hide_picture(&mut self) {
        self.window = None;
    }

    #[cfg(feature = "window")]
    fn wait_for_viewer(&mut self) {
        if let Some(window) = self.window.take() {
            window.wait();
        }
    }
}

/// The name of the account that owns this process, for jobs that run with an empty environment.
#[cfg(unix)]
fn account_name() -> Option<String> {
    let id = std::os::unix::fs::MetadataExt::uid(&fs::metadata("/proc/self").ok()?).to_string();
    let accounts = fs::read_to_string("/etc/passwd").ok()?;
    let account = accounts.lines().find(|line| line.split(':').nth(2) == Some(&id))?;
    account.split(':').next().map(String::from)
}

#[cfg(not(unix))]
fn account_name() -> Option<String> {
    None
}
