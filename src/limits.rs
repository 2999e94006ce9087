//! The bounds that a caller sets on an engine.

use std::fs;
use std::sync::LazyLock;
use std::time::Duration;

/// What an engine may use. Time and steps count afresh for each call; memory is all that the engine holds.
///
/// By default only memory is bounded, at half of what the machine has.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits(catena_core::limits::Limits);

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

    pub(crate) fn in_force(self) -> catena_core::limits::Limits {
        // The other half is for what words need while they work, and for everything else on the machine.
        static DEFAULT_MEMORY: LazyLock<usize> = LazyLock::new(|| installed_memory() / 2);
        catena_core::limits::Limits { memory: Some(self.0.memory.unwrap_or_else(|| *DEFAULT_MEMORY)), ..self.0 }
    }
}

/// What is assumed where the system does not tell.
const TYPICAL_MEMORY: usize = 16 << 30;

fn installed_memory() -> usize {
    let first_number =
        |path| fs::read_to_string(path).ok()?.split_whitespace().find_map(|word| word.parse::<usize>().ok());
    let physical = first_number("/proc/meminfo").map_or(TYPICAL_MEMORY, |kibibytes| kibibytes.saturating_mul(1024));
    physical.min(first_number("/sys/fs/cgroup/memory.max").unwrap_or(usize::MAX))
}
