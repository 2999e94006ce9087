//! Holds a machine to its limits.

use super::Machine;
use catena_tables::Store;
use catena_values::limits::{self, Alarm, Limit, Limits, Timer};
use catena_values::value::past;
use catena_values::{Fault, Result, memory};
use std::sync::Arc;

/// Unless a limit says otherwise, columns may take so many times as much disk as there is memory.
const SPILL_FOR_MEMORY: u64 = 100;

/// What a machine may use, and what it has used.
#[derive(Default)]
pub struct Meter {
    /// The bounds on each [metered](Machine::metered) piece of work.
    pub limits: Limits,
    pub(super) steps: u64,
    alarm: Arc<Alarm>,
    store: Arc<Store>,
    bytes_used: isize,
}

impl Meter {
    /// The handle by which another thread stops the machine.
    pub fn alarm(&self) -> &Arc<Alarm> {
        &self.alarm
    }

    /// Where its columns are.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Counts a call or a round of a loop.
    #[inline(always)]
    pub(super) fn step(&mut self) -> Result<()> {
        self.take_steps(1)
    }

    #[inline(always)]
    pub(super) fn take_steps(&mut self, count: u64) -> Result<()> {
        self.steps += count;
        if self.alarm.is_passed(self.steps) { Err(self.stopped()) } else { Ok(()) }
    }

    #[cold]
    fn stopped(&self) -> Fault {
        Fault::limit(self.alarm.cause().unwrap_or(Limit::Steps))
    }

    fn allowed_bytes(&self) -> isize {
        self.limits.memory.unwrap_or(usize::MAX).min(memory::UNLIMITED.cast_unsigned()).cast_signed()
    }
}

impl Machine {
    /// Does some work under the machine's limits, and charges the values that it makes to the machine.
    pub fn metered<T>(&mut self, work: impl FnOnce(&mut Machine) -> Result<T>) -> Result<T> {
        self.accounted(|machine| machine.limited(work))
    }

    /// Does some work that needs no limits, and enters what it allocates and frees in the machine's account.
    pub fn accounted<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let allowed = self.meter.allowed_bytes();
        let outer_room = memory::replace_room(allowed - self.meter.bytes_used);
        let outer_store = Store::replace_current(Some(self.meter.store.clone()));
        let result = work(self);
        Store::replace_current(outer_store);
        let room_left = memory::replace_room(outer_room);
        self.meter.bytes_used = (allowed - room_left).max(0);
        result
    }

    fn limited<T>(&mut self, work: impl FnOnce(&mut Machine) -> Result<T>) -> Result<T> {
        let limits = self.meter.limits;
        let timer = limits.time.map(|time| Timer::start(self.meter.alarm.clone(), time)).transpose()?;
        let outer_alarm = limits::replace_current(Some(self.meter.alarm.clone()));
        self.meter.steps = 0;
        // Native code counts steps only if there was a limit when it was compiled.
        if self.native.counts_steps != limits.steps.is_some() {
            self.native.counts_steps = limits.steps.is_some();
            self.versions.clear();
        }
        self.versions.drop_retired();
        self.meter.alarm.arm(limits);
        let memory = self.meter.allowed_bytes().cast_unsigned();
        self.meter.store.allow(limits.spill.unwrap_or((memory as u64).saturating_mul(SPILL_FOR_MEMORY)));

        let result = work(self);
        past::resolve_those_in_containers();
        // Work that was cut short may have a wrong result, so the alarm has the last word.
        let mut result = match (result, limits::still_running()) {
            (Err(mut fault), Err(stop)) => {
                fault.cause = stop.cause.clone();
                fault.hint = None;
                Err(fault)
            }
            (result, stop) => stop.and(result),
        };
        if let Err(fault) = &mut result
            && fault.as_limit() == Some(Limit::Memory)
        {
            self.meter.store.explain(fault, memory);
        }
        self.io.warn_of_near_misses();
        let flushed = self.io.flush_output();

        drop(timer);
        self.meter.alarm.silence();
        limits::replace_current(outer_alarm);
        let result = result?;
        flushed?;
        Ok(result)
    }
}
