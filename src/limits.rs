//! The bounds that a caller sets on an engine.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

/// What an engine may use. Time and steps count afresh for each call; memory is all that the engine holds.
///
/// By default only memory is bounded, at half of what the machine has for the process.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits(catena_values::limits::Limits);

impl Limits {
    /// Bounds the wall-clock time.
    pub fn time(mut self, time: Duration) -> Limits {
        self.0.time = Some(time);
        self
    }

    /// Bounds the calls and rounds of loops, and apart from those the rounds inside long built-in words. An inlined call is no step, so the count is not exact.
    pub fn steps(mut self, steps: u64) -> Limits {
        self.0.steps = Some(steps);
        self
    }

    /// Bounds the bytes held in values and stacks.
    pub fn memory(mut self, bytes: usize) -> Limits {
        self.0.memory = Some(bytes);
        self
    }

    /// Bounds the temporary file for the columns of an input that do not fit in memory. With 0 there is none. By default
    /// it may have 100 times the bytes of the memory limit.
    pub fn spill(mut self, bytes: u64) -> Limits {
        self.0.spill = Some(bytes);
        self
    }

    pub(crate) fn in_force(self) -> catena_values::limits::Limits {
        // The other half is for what words need while they work, and for everything else on the machine.
        static DEFAULT_MEMORY: LazyLock<usize> = LazyLock::new(|| available_memory() / 2);
        catena_values::limits::Limits { memory: Some(self.0.memory.unwrap_or_else(|| *DEFAULT_MEMORY)), ..self.0 }
    }
}

/// What is assumed where the system does not tell.
const TYPICAL_MEMORY: usize = 16 << 30;

/// The least of what the machine has, what its control groups allow and what the process may address.
fn available_memory() -> usize {
    let read = |path: &Path| fs::read_to_string(path).unwrap_or_default();
    let first_number = |text: &str| text.split_whitespace().find_map(|word| word.parse::<usize>().ok());
    let installed = first_number(&read("/proc/meminfo".as_ref()))
        .map_or(TYPICAL_MEMORY, |kibibytes| kibibytes.saturating_mul(1024));
    let (groups, own_limits) = (read("/proc/self/cgroup".as_ref()), read("/proc/self/limits".as_ref()));
    let group = Path::new(groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or_default());
    let of_groups = group.ancestors().map(|group| read(&Path::new("/sys/fs/cgroup").join(group).join("memory.max")));
    let of_process = own_limits.lines().filter(|line| line.starts_with("Max address") || line.starts_with("Max data"));
    // Address space runs out long before it is all in use.
    let of_process = of_process.filter_map(first_number).map(|bytes| bytes / 2);
    of_groups.filter_map(|text| first_number(&text)).chain(of_process).fold(installed, usize::min)
}
