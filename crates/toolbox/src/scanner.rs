//! Takes the small pieces of a date or a time from the front of a text.

use std::ops::RangeInclusive;

/// The text that is left. A method that finds nothing takes nothing.
#[derive(Clone, Copy)]
pub struct Scanner<'a>(pub &'a str);

impl<'a> Scanner<'a> {
    /// Whether nothing is left.
    pub fn is_done(self) -> bool {
        self.0.is_empty()
    }

    /// Keeps what `read` takes only if it succeeds.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Scanner<'a>) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    /// Takes this text, in any letter case.
    #[inline]
    pub fn take(&mut self, wanted: &str) -> bool {
        let found = self.0.split_at_checked(wanted.len()).filter(|(start, _)| start.eq_ignore_ascii_case(wanted));
        found.inspect(|(_, rest)| self.0 = rest).is_some()
    }

    /// Takes the first of these texts that is there.
    #[inline]
    pub fn take_any(&mut self, choices: &[&'static str]) -> Option<&'static str> {
        choices.iter().copied().find(|choice| self.take(choice))
    }

    /// Takes any white space.
    pub fn spaces(&mut self) -> bool {
        let length = self.0.len();
        self.0 = self.0.trim_start();
        self.0.len() < length
    }

    /// Takes any ASCII letters.
    pub fn letters(&mut self) -> &'a str {
        self.run(u8::is_ascii_alphabetic)
    }

    /// Takes any ASCII digits.
    pub fn digits(&mut self) -> &'a str {
        self.run(u8::is_ascii_digit)
    }

    fn run(&mut self, belongs: impl Fn(&u8) -> bool) -> &'a str {
        let (run, rest) = self.0.split_at(self.0.bytes().take_while(belongs).count());
        self.0 = rest;
        run
    }

    /// Takes a whole run of digits, if it has such a length.
    pub fn number(&mut self, lengths: RangeInclusive<usize>) -> Option<i32> {
        self.attempt(|text| Some(text.digits()).filter(|digits| lengths.contains(&digits.len()))?.parse().ok())
    }

    /// Takes the mark and a run of two digits.
    pub fn two_digits_after(&mut self, mark: &str) -> Option<i8> {
        self.attempt(|text| if text.take(mark) { text.number(2..=2).map(|number| number as i8) } else { None })
    }

    /// Takes one of these names, in full or as three letters, perhaps with a dot. Gives its position.
    pub fn name(&mut self, names: &[&str]) -> Option<usize> {
        self.attempt(|text| {
            let word = text.letters();
            let word = if word.eq_ignore_ascii_case("sept") { "sep" } else { word };
            text.take(".");
            names.iter().position(|name| word.eq_ignore_ascii_case(if word.len() == 3 { &name[..3] } else { name }))
        })
    }
}
