//! The columns of one machine: which of them are in memory, and which go to disk when that runs short.

use crate::spill::{Extent, SpillFile, lock};
use crate::{Outcome, Page, Stored};
use catena_values::{Fault, memory};
use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, Weak};

/// How work is cut up. The result of a program never depends on this.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// A container with fewer items is better off as real values, which machine code reads fastest.
    pub least_lanes: usize,
    /// The most lanes in a page.
    pub page_lanes: usize,
    /// The most bytes of input in a block, unless one row has more.
    pub block_bytes: usize,
    /// The most threads that work at once, or `None` for one for each core.
    pub threads: Option<usize>,
    /// The most bytes of columns that stay in memory, however much room there is.
    pub most_resident: usize,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            least_lanes: 1024,
            page_lanes: 8192,
            block_bytes: usize::MAX,
            threads: None,
            most_resident: usize::MAX,
        }
    }
}

impl Tuning {
    pub(crate) fn threads(&self) -> usize {
        /// One thread takes all results in turn, and cannot keep more than these busy.
        const MOST: usize = 16;
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.threads.unwrap_or_else(|| MOST.min(*CORES))
    }
}

/// Why no more pages can go to disk.
enum Obstacle {
    Bound,
    Disk(std::io::Error),
}

#[derive(Default)]
struct State {
    tuning: Tuning,
    most_spilled: u64,
    columns: Vec<Weak<Stored>>,
    file: Weak<Mutex<SpillFile>>,
    obstacle: Option<Obstacle>,
    /// The name of the largest input, and its size.
    input: Option<(String, usize)>,
}

/// All that the columns of one machine have in common.
#[derive(Default)]
pub struct Store {
    state: Mutex<State>,
    /// The bytes of the pages in memory.
    pub(crate) resident: AtomicUsize,
    clock: AtomicU64,
}

thread_local! {
    static CURRENT: RefCell<Option<Arc<Store>>> = const { RefCell::new(None) };
}

impl Store {
    /// That of the running machine.
    pub fn current() -> Arc<Store> {
        CURRENT.with_borrow_mut(|current| current.get_or_insert_default().clone())
    }

    /// Sets the store of this thread, and gives the old one.
    pub fn replace_current(store: Option<Arc<Store>>) -> Option<Arc<Store>> {
        memory::set_relief(relieve);
        CURRENT.replace(store)
    }

    /// How work is cut up.
    pub fn tuning(&self) -> Tuning {
        lock(&self.state).tuning
    }

    /// Sets that, for a test.
    pub fn tune(&self, tuning: Tuning) {
        lock(&self.state).tuning = tuning;
    }

    /// Gets ready for a run that may put so many bytes on disk.
    pub fn allow(&self, most_spilled: u64) {
        let mut state = lock(&self.state);
        state.most_spilled = most_spilled;
        state.obstacle = None;
    }

    /// Remembers an input for messages, if it is the largest so far.
    pub fn note_input(&self, name: &str, bytes: usize) {
        let input = &mut lock(&self.state).input;
        if input.as_ref().is_none_or(|(_, largest)| bytes >= *largest) {
            *input = Some((name.into(), bytes));
        }
    }

    /// Says more of a fault whose cause is the memory limit, if a large input has a part in it.
    pub fn explain(&self, fault: &mut Fault, limit: usize) {
        let state = lock(&self.state);
        let Some((name, _)) = state.input.as_ref().filter(|(_, bytes)| *bytes >= limit / 64) else { return };
        let limit = in_units(limit as u64);
        let hint = match &state.obstacle {
            Some(Obstacle::Disk(error)) => {
                let folder = SpillFile::folder();
                let message = format!(
                    "{name} does not fit in the memory limit of {limit}, and a temporary file in {} fails: {error}",
                    folder.display()
                );
                fault.cause = catena_values::Cause::Message(message);
                "make room there, name another folder with TMPDIR, or raise --max-memory".into()
            }
            Some(Obstacle::Bound) => format!(
                "{name} does not fit in {limit} of memory and {} disk: raise --max-memory or --max-spill, or use --each",
                if state.most_spilled == 0 { "no".into() } else { in_units(state.most_spilled) + " of" }
            ),
            None => format!(
                "{name} and the work on it do not fit in {limit}: raise --max-memory, or take one row at a time with --each"
            ),
        };
        fault.hint = Some(hint);
    }

    pub(crate) fn register(&self, column: &Arc<Stored>) {
        let columns = &mut lock(&self.state).columns;
        if columns.len() == columns.capacity() {
            columns.retain(|column| column.strong_count() > 0);
        }
        columns.push(Arc::downgrade(column));
    }

    /// A number that is greater each time.
    pub(crate) fn now(&self) -> u64 {
        self.clock.fetch_add(1, Relaxed)
    }

    /// Keeps the columns to half of what they could have. Kernels then have room to work in without evicting, whose small
    /// pieces the allocator cannot use for their large ones.
    pub(crate) fn keep_within_share(&self) {
        let resident = self.resident.load(Relaxed);
        let share = (resident.saturating_add_signed(memory::room()) / 2).min(self.tuning().most_resident);
        if resident > share {
            self.evict(resident - share + share / 16);
        }
    }

    /// Frees about so many bytes, from the columns that have been left alone longest.
    fn evict(&self, bytes: usize) {
        let state = lock(&self.state);
        if state.obstacle.is_some() {
            return;
        }
        let mut columns: Vec<Arc<Stored>> = state.columns.iter().filter_map(Weak::upgrade).collect();
        drop(state);
        columns.sort_by_cached_key(|column| column.last_use());
        let goal = self.resident.load(Relaxed).saturating_sub(bytes);
        for column in columns {
            column.evict_while(|| self.resident.load(Relaxed) > goal);
        }
    }

    /// Puts a page on disk, or notes why it cannot.
    pub(crate) fn write(&self, page: &Page) -> Option<Extent> {
        let mut state = lock(&self.state);
        if state.obstacle.is_some() {
            return None;
        }
        let written = match state.file.upgrade() {
            _ if state.most_spilled == 0 => Ok(None),
            known => known.map_or_else(SpillFile::new, Ok).and_then(|file| {
                state.file = Arc::downgrade(&file);
                Extent::write(&file, page, state.most_spilled)
            }),
        };
        match written {
            Ok(Some(extent)) => return Some(extent),
            Ok(None) => state.obstacle = Some(Obstacle::Bound),
            Err(error) => state.obstacle = Some(Obstacle::Disk(error)),
        }
        None
    }

    pub(crate) fn read(&self, extent: &Extent) -> Outcome<Page> {
        extent.read().map_err(|error| {
            lock(&self.state).obstacle = Some(Obstacle::Disk(error));
            crate::Stop::Limit(catena_values::limits::Limit::Memory)
        })
    }
}

/// Makes room in the memory account, if the columns have that much to give.
fn relieve(wanted: usize) {
    let Ok(Some(store)) = CURRENT.try_with(|current| current.try_borrow().ok()?.clone()) else { return };
    let (lacking, resident) = (wanted.saturating_sub_signed(memory::room()), store.resident.load(Relaxed));
    if lacking <= resident {
        store.evict(lacking + resident / 16);
    }
}

fn in_units(bytes: u64) -> String {
    match bytes {
        0..1024 => format!("{bytes} bytes"),
        1024..0x10_0000 => format!("{} KiB", bytes >> 10),
        _ => format!("{} MiB", bytes >> 20),
    }
}

/// Memory that a kernel holds outside pages and values. It is in the account until this is dropped.
#[derive(Default)]
pub(crate) struct Charge(usize);

impl Charge {
    pub fn of(bytes: usize) -> Outcome<Charge> {
        let mut charge = Charge(0);
        charge.set(bytes)?;
        Ok(charge)
    }

    pub fn set(&mut self, bytes: usize) -> Outcome<()> {
        memory::ensure(bytes.saturating_sub(self.0))?;
        memory::credit(std::mem::replace(&mut self.0, bytes));
        memory::charge(bytes);
        Ok(())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        memory::credit(self.0);
    }
}
