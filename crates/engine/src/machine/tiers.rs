//! When code is optimised, and where its optimised versions are kept.

use super::{Frame, Machine};
use crate::code::{Latest, Resolver, slot_bit};
use crate::optimiser::Held;
use crate::word::Word;
use crate::{Assembler, Code, Language, Quotation, optimiser};
use catena_values::{List, Result, Value};
use foldhash::HashMap;
use std::collections::VecDeque;
use std::ptr::fn_addr_eq;
use std::rc::Rc;

/// Beyond this many versions all are given up, so that code made at run time cannot pile up.
const MAX_VERSIONS: usize = 16384;

/// How hot code must be to move up a tier. The result of a program never depends on this.
#[derive(Clone, Copy, Debug)]
pub struct Tiers {
    /// Code is optimised once it has been called this often.
    pub calls: u32,
    /// A running loop is optimised after this many rounds.
    pub rounds: u32,
    /// Optimised code is compiled to machine code after this many calls and rounds, and more for long code.
    pub native: u32,
    /// Machine code is made on another thread, while the interpreter goes on.
    pub is_concurrent: bool,
}

impl Tiers {
    /// Nothing is optimised.
    pub const PLAIN: Tiers = Tiers { calls: u32::MAX, rounds: u32::MAX, ..Tiers::OPTIMISED };
    /// Everything is optimised at first use.
    pub const OPTIMISED: Tiers = Tiers { calls: 0, rounds: 0, native: u32::MAX, is_concurrent: false };
    /// Everything is compiled to machine code at first use.
    pub const NATIVE: Tiers = Tiers { native: 0, ..Tiers::OPTIMISED };
}

impl Default for Tiers {
    fn default() -> Tiers {
        // About as long as each compiler takes, so that waiting and compiling can each lose only so much.
        Tiers { calls: 24, rounds: 100, native: 4000, is_concurrent: true }
    }
}

const REMEMBERED_LOOPS: usize = 32;

/// A loop that was optimised while it ran. Plain code that starts it again gets the same, and its machine code.
struct Loop {
    plain: Frame,
    held: Vec<Held>,
    code: Rc<Code>,
}

impl Loop {
    fn is_for(&self, frame: &Frame, held: &[Held]) -> bool {
        Rc::ptr_eq(&self.plain.code, &frame.code) && self.plain.pc == frame.pc && Held::are_alike(&self.held, held)
    }
}

/// What a value came to when it was run.
pub(super) struct Run {
    value: Value,
    resolver: Resolver,
    captured: List,
    code: Rc<Code>,
}

/// The optimised code that is valid now.
pub(super) struct Versions {
    /// Stands for all that optimised code assumes: an epoch in the high half, a scope in the low.
    pub(super) stamp: u64,
    codes: Vec<Rc<Code>>,
    /// Versions that have been given up, but whose machine code may be running.
    retired: Vec<Rc<Code>>,
    /// By the address of the plain code, which its version keeps alive, and by stamp.
    places: HashMap<(*const Code, u64), u32>,
    templates: HashMap<*const Word, Rc<Code>>,
    loops: VecDeque<Loop>,
    /// The runs that wait for the running one, perhaps in machine code.
    pub(super) outer_runs: u32,
    pub(super) last_run: Option<Run>,
}

const EPOCH: u64 = 1 << 32;

impl Default for Versions {
    fn default() -> Versions {
        Versions {
            stamp: EPOCH,
            codes: Vec::new(),
            retired: Vec::new(),
            places: HashMap::default(),
            templates: HashMap::default(),
            loops: VecDeque::new(),
            outer_runs: 0,
            last_run: None,
        }
    }
}

impl Versions {
    pub(super) fn set_scope(&mut self, scope: u32) {
        self.stamp = self.stamp / EPOCH * EPOCH + u64::from(scope);
    }

    /// Whether optimised code was made since the last time that all was given up.
    #[inline]
    pub(super) fn is_of_this_epoch(&self, code: &Code) -> bool {
        code.stamp / EPOCH == self.stamp / EPOCH
    }

    /// Keeps the version of some plain code, and gives its place.
    fn add(&mut self, plain: &Rc<Code>, version: Rc<Code>) -> u32 {
        let place = self.codes.len() as u32;
        self.places.insert((Rc::as_ptr(plain), self.stamp), place);
        self.codes.push(version);
        place
    }

    pub(super) fn clear(&mut self) {
        self.stamp += EPOCH;
        self.retired.append(&mut self.codes);
        self.places.clear();
    }

    /// No native code may be running, but that of outer runs.
    #[inline]
    pub(super) fn drop_retired(&mut self) {
        if !self.retired.is_empty() && self.outer_runs == 0 {
            self.retired.clear();
        }
    }
}

impl Machine {
    pub(crate) fn stamp(&self) -> u64 {
        self.versions.stamp
    }

    /// Changes the scope for the sake of a compiler, which puts it back afterwards.
    pub(crate) fn suppose_scope(&mut self, scope: u32) {
        self.versions.set_scope(scope);
    }

    /// The code of a template word.
    pub(crate) fn template(
        &mut self,
        word: &'static Word,
        assemble: fn(&mut Assembler),
        language: &'static dyn Language,
    ) -> Rc<Code> {
        let template = self.versions.templates.entry(word).or_insert_with(|| {
            let mut assembler = Assembler::template(language);
            super::batch::watch_for_tables(&mut assembler, word);
            assemble(&mut assembler);
            assembler.finish(None)
        });
        template.clone()
    }

    /// The best form of some plain code to call now.
    #[inline(always)]
    pub(super) fn version_of(&mut self, code: &Rc<Code>) -> Rc<Code> {
        let Latest { stamp, place } = code.latest.get();
        match self.versions.codes.get(place as usize) {
            Some(version) if stamp == self.versions.stamp => version.clone(),
            _ => self.warm(code),
        }
    }

    fn warm(&mut self, code: &Rc<Code>) -> Rc<Code> {
        let is_known = self.versions.places.contains_key(&(Rc::as_ptr(code), self.stamp()));
        if (is_known || self.is_hot(code, self.settings.tiers.calls))
            && let Some(version) = self.optimised_version(code)
        {
            return version;
        }
        code.clone()
    }

    /// The optimised form of some plain code, made now if need be, unless it is to be called plain.
    pub(super) fn optimised_version(&mut self, code: &Rc<Code>) -> Option<Rc<Code>> {
        let plain = code.plain()?;
        // A combinator's loop is better optimised while it runs, when its quotation is known.
        if code.is_template && plain.has_loop {
            return None;
        }
        let place = match self.versions.places.get(&(Rc::as_ptr(code), self.stamp())) {
            Some(place) => *place,
            None => {
                if self.versions.codes.len() == MAX_VERSIONS {
                    self.versions.clear();
                }
                let version = optimiser::optimise(self, code);
                self.watchers.list(code, &version);
                self.versions.add(code, version)
            }
        };
        code.latest.set(Latest { stamp: self.stamp(), place });
        Some(self.versions.codes[place as usize].clone())
    }

    /// The optimised form of some plain code, if there is one.
    pub(crate) fn optimised_already(&self, code: &Code) -> Option<&Code> {
        let place = self.versions.places.get(&(std::ptr::from_ref(code), self.stamp()))?;
        Some(&self.versions.codes[*place as usize])
    }

    /// Counts one use of plain code, and tells whether the time to optimise it has come.
    pub(super) fn is_hot(&self, code: &Code, threshold: u32) -> bool {
        let heat = code.heat.get();
        let is_hot = heat >= threshold;
        code.heat.set(if is_hot { 0 } else { heat + 1 });
        is_hot && threshold < u32::MAX && self.watchers.observer.is_none()
    }

    /// Swaps a plain frame at the start of a round of its loop for an optimised one.
    pub(super) fn optimise_running(&mut self, frame: Frame) -> Frame {
        self.versions.drop_retired();
        // The optimiser has to see a `Try` in order to know its handler.
        if frame.code.plain().is_some_and(|plain| plain.sites[frame.pc].within_try.is_some()) {
            return frame;
        }
        let count = frame.code.plain().map_or(0, |plain| plain.sites[frame.pc].held);
        let quotations = frame.code.plain().map_or(0, |plain| plain.run_slots & !plain.changed_slots);
        let mut held = Vec::new();
        for (slot, value) in (0..).zip(self.calls.held.pop_vec(count as usize)) {
            if quotations & slot_bit(slot) == 0 {
                self.calls.held.push(value);
                held.push(Held::Unknown);
            } else {
                held.push(Held::of_code(value, &mut self.calls.held));
            }
        }
        let stamp = self.stamp();
        let fits = |known: &&Loop| known.code.stamp == stamp && known.is_for(&frame, &held);
        if let Some(known) = self.versions.loops.iter().find(fits) {
            return Frame { code: known.code.clone(), pc: 0 };
        }
        let code = optimiser::optimise_loop(self, &frame.code, frame.pc, &held);
        self.watchers.list(&frame.code, &code);
        self.versions.loops.truncate(REMEMBERED_LOOPS - 1);
        self.versions.loops.push_front(Loop { plain: frame, held, code: code.clone() });
        Frame { code, pc: 0 }
    }

    /// Pops a value, and gives the code to call in order to run it.
    #[inline]
    pub(super) fn callee_on_top(&mut self, resolver: Resolver) -> Result<Rc<Code>> {
        let value = self.stack.pop()?;
        let (captured, code) = match (value.as_object::<Quotation>(), &self.versions.last_run) {
            (Some(quotation), _) => (&quotation.captured, &quotation.code),
            (_, Some(last))
                if last.value.is(&value)
                    && fn_addr_eq(last.resolver, resolver)
                    && last.code.stamp == self.versions.stamp =>
            {
                self.stack.push_copies(&last.captured);
                return Ok(last.code.clone());
            }
            _ => return self.resolve(value, resolver),
        };
        self.stack.push_copies(captured);
        Ok(self.version_of(code))
    }

    #[inline(never)]
    fn resolve(&mut self, value: Value, resolver: Resolver) -> Result<Rc<Code>> {
        let Quotation { captured, code } = resolver(self, &value)?;
        self.stack.push_copies(&captured);
        let code = self.version_of(&code);
        // An object may have captured a container, which would be copied if it were still held here.
        if value.as_any_object().is_none() {
            self.versions.last_run = Some(Run { value, resolver, captured, code: code.clone() });
        }
        Ok(code)
    }
}
