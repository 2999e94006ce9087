//! What the interpreter and machine code have learnt about a piece of optimised code, and its native forms.

use super::{Entry, Order};
use crate::code::Case;
use crate::{Machine, Word};
use catena_values::Value;
use std::any::Any;
use std::cell::{Cell, RefCell};

/// What an instruction's operands have been like.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Guess {
    /// What its fast case is for, and integers where that is a choice.
    #[default]
    Usual,
    /// Floats, or for a call or a variable any values.
    Floats,
    /// A float and an integer.
    Mixed,
    /// Those of the word's [case](crate::Body::cases) with this number.
    Case(u8),
    /// A short list that always has this length, so that its items can be in registers.
    Length(u8),
    /// Those of the word's [quick form](crate::Body::quick).
    Quick,
    /// Anything.
    Anything,
}

impl Guess {
    /// The guess for an operand that is taken apart.
    #[inline]
    pub(crate) fn of_length(operand: &Value) -> Guess {
        const LONGEST: usize = 12;
        operand
            .as_stored_list()
            .filter(|list| list.len() <= LONGEST)
            .map_or(Guess::Anything, |list| Guess::Length(list.len() as u8))
    }

    /// The case of a word that is expected.
    pub fn case_of(self, word: &'static Word) -> Option<&'static Case> {
        match self {
            Guess::Case(number) => word.body.cases.get(usize::from(number)),
            Guess::Length(_) => word.body.cases.first(),
            _ => None,
        }
    }
}

/// An instruction that has missed its expected case this often is no longer expected to hit it.
const MISSES: u8 = 8;
/// Code that has been compiled again this often has all its guesses dropped, and then stays as it is.
const REVISIONS: u8 = 16;

#[derive(Clone, Default)]
pub(super) struct Site {
    pub guess: Cell<Guess>,
    /// The guess that machine code was last made for.
    pub compiled_for: Cell<Guess>,
    other_cases: Cell<u8>,
    slow_cases: Cell<u8>,
    departures: Cell<u8>,
}

/// Counts a miss, and tells whether they are now too many.
fn is_one_too_many(misses: &Cell<u8>) -> bool {
    misses.set((misses.get() + 1) % MISSES);
    misses.get() == 0
}

impl Site {
    fn note_other(&self, seen: Guess) {
        let guess = match (self.guess.get(), seen) {
            (Guess::Anything, _) | (Guess::Mixed, Guess::Floats) => return,
            (_, Guess::Anything) if is_one_too_many(&self.slow_cases) => seen,
            (_, Guess::Anything) | (Guess::Quick, _) => return,
            (Guess::Usual, Guess::Floats | Guess::Mixed | Guess::Case(_) | Guess::Length(_))
            | (Guess::Floats, Guess::Mixed) => seen,
            _ if is_one_too_many(&self.other_cases) => Guess::Quick,
            _ => return,
        };
        self.guess.set(guess);
    }
}

struct Made {
    entry: Entry,
    address: usize,
    is_given_up: bool,
}

#[derive(Default)]
pub(crate) struct Compiled {
    /// The address for each [entry at the start](Entry::index), or 0. Native callers read these.
    starts: [Cell<usize>; Entry::COUNT],
    /// The latest function for each entry. One that has been given up still serves until there is another.
    made: RefCell<Vec<Made>>,
    /// The functions that are being made.
    pub(super) orders: RefCell<Vec<(Entry, Order)>>,
    /// The memory of the functions, and all that they point to. Older ones stay too, as one may be running.
    pub(super) kept: RefCell<Vec<Box<dyn Any>>>,
    pub(super) sites: Box<[Site]>,
    /// There is a backend to make use of what the interpreter notes.
    pub(crate) is_profiled: bool,
    pub(super) revisions: Cell<u8>,
    /// The rounds that the interpreter has made since it last saw a call of code that has no function yet.
    pub(super) rounds: Cell<u32>,
}

impl Compiled {
    pub(crate) fn new(instructions: usize, machine: &Machine) -> Compiled {
        let is_profiled = machine.native.backend.is_some();
        Compiled { sites: vec![Site::default(); instructions].into(), is_profiled, ..Compiled::default() }
    }

    pub(super) fn start(&self, entry: Entry) -> &Cell<usize> {
        &self.starts[entry.index()]
    }

    #[inline]
    pub(super) fn address(&self, entry: Entry) -> Option<usize> {
        match entry {
            Entry::At(1..) => {
                self.made.borrow().iter().find(|made| made.entry == entry && !made.is_given_up).map(|made| made.address)
            }
            _ => Some(self.start(entry).get()).filter(|address| *address != 0),
        }
    }

    /// The address of a function, even if it has been given up.
    pub(super) fn latest_address(&self, entry: Entry) -> Option<usize> {
        self.made.borrow().iter().find(|made| made.entry == entry).map(|made| made.address)
    }

    pub(super) fn install(&self, entry: Entry, address: usize) {
        let mut made = self.made.borrow_mut();
        made.retain(|made| made.entry != entry);
        made.push(Made { entry, address, is_given_up: false });
        if !matches!(entry, Entry::At(1..)) {
            self.start(entry).set(address);
        }
    }

    /// Notes what the interpreter has met at an instruction.
    #[inline(always)]
    pub(crate) fn note(&self, pc: usize, seen: Guess) {
        if let Some(site) = self.sites.get(pc)
            && site.guess.get() != seen
        {
            site.note_other(seen);
        }
    }

    /// Notes that machine code has left at an instruction. If it often does, it is given up, to be made again.
    pub(super) fn note_wrong_guess(&self, pc: usize, passes_values: bool) {
        let site = &self.sites[pc];
        if !self.orders.borrow().is_empty() || !is_one_too_many(&site.departures) || self.revisions.get() > REVISIONS {
            return;
        }
        // The interpreter has done the instruction each time, and mostly knows better by now.
        if site.guess.get() == site.compiled_for.get() {
            site.guess.set(match site.guess.get() {
                Guess::Usual if passes_values => Guess::Floats,
                Guess::Floats if !passes_values => Guess::Mixed,
                Guess::Case(_) => Guess::Quick,
                _ => Guess::Anything,
            });
        }
        if site.guess.get() == site.compiled_for.get() {
            return;
        }
        self.revisions.set(self.revisions.get() + 1);
        if self.revisions.get() > REVISIONS {
            for site in &self.sites {
                site.guess.set(Guess::Anything);
            }
        }
        for start in &self.starts {
            start.set(0);
        }
        for made in self.made.borrow_mut().iter_mut() {
            made.is_given_up = true;
        }
    }
}
