//! What the cells of a column say about its type.

use super::Example;
use super::numerals::{is_address, is_code, is_numeral, respell};
use super::plain::{Census, lone_number};
use crate::{Mark, Request};
use catena_tables::{Cell, Texts};

/// After so many cells that are no numbers, if they are the most, the rest need not be looked at.
const ENOUGH_TEXT: usize = 64;

const LONG_CELL: usize = 1 << 24;
/// What people write for a number that they lack.
const GAPS: [&str; 14] =
    ["n/a", "na", "n.a.", "null", "none", "nan", "nil", "tbd", "unknown", "-", "–", "—", "?", "\\n"];

const UNITS: [char; 6] = ['$', '€', '£', '¥', '₹', '%'];

#[derive(Clone, Default)]
pub struct Column {
    /// It is text, and nobody would take it for numbers.
    pub is_text: bool,
    /// Each cell is judged by itself, so none is a stray among numbers.
    pub is_one_cell: bool,
    /// The decimal mark, if that is known beforehand.
    pub mark: Option<Mark>,
    /// Cells that were made integers at once.
    pub integers: usize,
    /// Numbers that are still text.
    pub numerals: usize,
    pub has_blanks: bool,
    strays: usize,
    gaps: usize,
    /// Numbers with a currency or a percent sign, or with the wrong decimal mark.
    pub amounts: usize,
    pub first_stray: Option<Example>,
    /// The first number that only a decimal point explains, the first that only a comma does, and the first
    /// that each explains in its own way.
    pub with_point: Option<Example>,
    pub with_comma: Option<Example>,
    pub with_either: Option<Example>,
    /// The first that both explain alike, but that is not just digits.
    pub with_both: Option<Example>,
    /// The cells that might have too many digits for a number.
    pub long_cells: Vec<String>,
}

impl Column {
    pub fn new(request: &Request) -> Column {
        Column { is_text: request.is_all_text, mark: request.mark, ..Column::default() }
    }

    pub fn of_one_cell(request: &Request) -> Column {
        Column { is_one_cell: true, ..Column::new(request) }
    }

    /// A decimal mark that some cell has needed. More cells with it change nothing but the count.
    fn shown_mark(&self) -> Option<Mark> {
        self.with_comma.as_ref().map(|_| Mark::Comma).or(self.with_point.as_ref().map(|_| Mark::Point))
    }

    /// Takes note of a page at once if it has only plain numerals that say nothing new, and tells whether it has.
    pub fn note_familiar(&mut self, texts: &Texts) -> bool {
        let mark = self.shown_mark().unwrap_or(Mark::Point);
        let Some(Census { integers, decimals, blanks }) = Census::of(texts, mark) else { return false };
        if decimals > 0 && self.shown_mark().is_none() {
            // It is still open whether these have decimals or thousands, and only another number of digits can tell.
            let is_unclear = |cell: &str| {
                cell.trim_start_matches('-')
                    .split_once('.')
                    .is_none_or(|(whole, rest)| rest.len() == 3 && whole.len() <= 3 && whole != "0")
            };
            if self.with_either.is_none() || !(0..texts.len()).all(|index| is_unclear(texts.get(index))) {
                return false;
            }
        }
        self.integers += integers;
        self.numerals += decimals;
        self.has_blanks |= blanks > 0;
        true
    }

    /// Takes note of a cell that is no plain integer.
    pub fn note(&mut self, cell: &str, [first, second]: &mut [String; 2], line: &dyn Fn() -> usize) {
        let (cell, stated) = (cell.trim(), self.mark);
        if cell.len() > LONG_CELL {
            self.long_cells.push(cell.into());
        }
        let example = match cell {
            "" => {
                self.has_blanks = true;
                return;
            }
            _ if let Some(mark) = self.shown_mark()
                && matches!(lone_number(cell, mark), Some(Cell::Float(_))) =>
            {
                self.numerals += 1;
                return;
            }
            _ if is_code(cell) => {
                self.is_text = true;
                return;
            }
            _ if stated != Some(Mark::Comma) && is_address(cell) => self.note_stray(cell),
            _ => {
                let point = respell(cell, Mark::Point, first).filter(|_| stated != Some(Mark::Comma));
                let is_moot = stated == Some(Mark::Point) || (point.is_some() && self.with_point.is_some());
                let comma = if is_moot { None } else { respell(cell, Mark::Comma, second) };
                self.numerals += usize::from(point.or(comma).is_some());
                match (point, comma) {
                    (Some(a), Some(b)) if a == b && a == cell && !a.contains(['e', 'E']) => return,
                    (Some(a), Some(b)) if a == b => &mut self.with_both,
                    (Some(_), Some(_)) => &mut self.with_either,
                    (Some(_), None) => &mut self.with_point,
                    (None, Some(_)) => &mut self.with_comma,
                    (None, None) if self.is_one_cell => {
                        self.is_text = true;
                        return;
                    }
                    (None, None) => self.note_stray(cell),
                }
            }
        };
        if example.is_none() {
            *example = Some(Example::new(line(), cell));
        }
    }

    fn note_stray(&mut self, cell: &str) -> &mut Option<Example> {
        let is_sheet_error = cell.starts_with('#') && (cell == "#N/A" || cell.ends_with(['!', '?']));
        if is_sheet_error || GAPS.iter().any(|gap| cell.eq_ignore_ascii_case(gap)) {
            self.gaps += 1;
        } else if (cell.contains(UNITS) || self.mark.is_some()) && is_numeral(&cell.replace(UNITS, "")) {
            self.amounts += 1;
        } else {
            self.strays += 1;
            self.is_text = self.strays > ENOUGH_TEXT.max(self.numbers());
        }
        &mut self.first_stray
    }

    pub fn numbers(&self) -> usize {
        self.integers + self.numerals
    }

    /// Whether it has blank cells and no others.
    pub fn is_blank(&self) -> bool {
        self.has_blanks && !self.is_text && self.first_stray.is_none() && self.numbers() == 0
    }

    /// Whether every cell that is not blank is a number of some spelling, and one is.
    pub fn is_numbers(&self) -> bool {
        !self.is_text && self.first_stray.is_none() && self.numbers() > 0
    }

    /// How many cells are no numbers, if the column looks meant for numbers all the same.
    pub fn few_strays(&self) -> Option<usize> {
        let numbers = self.numbers() + self.amounts;
        let are_few = self.strays <= numbers && self.strays <= (numbers / 4).max(3);
        (!self.is_text && numbers > 0 && are_few).then_some(self.strays + self.gaps + self.amounts)
    }

    /// What is known from two parts of a table.
    pub fn merged(self, other: Column) -> Column {
        Column {
            is_text: self.is_text || other.is_text,
            integers: self.integers + other.integers,
            numerals: self.numerals + other.numerals,
            has_blanks: self.has_blanks || other.has_blanks,
            strays: self.strays + other.strays,
            gaps: self.gaps + other.gaps,
            amounts: self.amounts + other.amounts,
            mark: self.mark,
            is_one_cell: false,
            long_cells: [self.long_cells, other.long_cells].concat(),
            first_stray: Example::first(self.first_stray, other.first_stray),
            with_point: Example::first(self.with_point, other.with_point),
            with_comma: Example::first(self.with_comma, other.with_comma),
            with_either: Example::first(self.with_either, other.with_either),
            with_both: Example::first(self.with_both, other.with_both),
        }
    }
}
