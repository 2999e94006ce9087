//! Judges each column on all its cells, and gives them that type.

use super::column::Column;
use super::numerals::{self, respell};
use super::{Example, Findings, Header};
use crate::{Mark, Request};
use catena_values::fault::{counted, shortened};
use catena_values::limits::Pace;
use catena_values::{Result, Text, Value, View, Warning};

const DECIMAL_HINT: &str = "say which with `--decimal .` or `--decimal ,`, or keep all cells as they are with --text";

/// What is to be done to the cells of a column.
#[derive(Clone, Copy)]
enum Change {
    ToText,
    ToNumbers(Mark),
}

/// What a cell's type depends on.
#[derive(Clone, Copy, PartialEq)]
pub enum Judging {
    /// All the cells of its column.
    ByColumn,
    /// Its own text, and the rows before it.
    ByRow,
}

pub struct Typing<'a> {
    request: &'a Request,
    header: &'a Header,
    delimiter: u8,
    /// The mark that the table has shown to use.
    mark: Option<Mark>,
    has_doubted: bool,
    judging: Judging,
    scratch: String,
    pub warnings: Vec<Warning>,
}

impl<'a> Typing<'a> {
    pub fn new(request: &'a Request, header: &'a Header, delimiter: u8, judging: Judging) -> Typing<'a> {
        Typing {
            request,
            header,
            delimiter,
            mark: request.mark,
            has_doubted: false,
            judging,
            scratch: String::new(),
            warnings: Vec::new(),
        }
    }

    /// The decimal mark, if a cell that is judged by itself can no longer lead to another or to a warning.
    pub fn settled_mark(&self) -> Option<Mark> {
        let goes_against_separator =
            matches!((self.mark, self.delimiter), (Some(Mark::Comma), b',') | (Some(Mark::Point), b';'));
        self.mark.filter(|_| self.has_doubted || !goes_against_separator)
    }

    /// For each column that is numbers, its decimal mark.
    pub fn marks(&mut self, findings: &Findings) -> Result<Vec<Option<Mark>>> {
        let mut marks: Vec<_> =
            findings.columns.iter().map(|column| column.is_numbers().then_some(Mark::Point)).collect();
        for (slot, change) in self.changes(findings)? {
            marks[slot] = if let Change::ToNumbers(mark) = change { Some(mark) } else { None };
            // This is the one way in which converting can fail, and the reading must do so now.
            for cell in &findings.columns[slot].long_cells {
                self.change(&mut cell.as_str().into(), change)?;
            }
        }
        Ok(marks)
    }

    fn changes(&mut self, findings: &Findings) -> Result<Vec<(usize, Change)>> {
        let numbers = || findings.columns.iter().filter(|column| column.is_numbers());
        let has_points = numbers().any(|column| column.with_point.is_some());
        let has_commas = numbers().any(|column| column.with_comma.is_some());
        if self.mark.is_none() && has_points != has_commas {
            self.mark = Some(if has_points { Mark::Point } else { Mark::Comma });
        }
        let mut changes = Vec::new();
        for (slot, column) in findings.columns.iter().enumerate() {
            if let Some(change) = self.judge(slot, column)? {
                changes.push((slot, change));
            }
        }
        Ok(changes)
    }

    /// Gives the rows, which are all that the findings are about, their final values.
    pub fn apply(&mut self, findings: &Findings, rows: &mut [Value]) -> Result<()> {
        let changes = self.changes(findings)?;
        if changes.is_empty() {
            return Ok(());
        }
        let mut pace = Pace::default();
        for row in rows.iter_mut() {
            pace.tick()?;
            let cells = crate::intake::items_mut(row)?;
            for (slot, change) in &changes {
                self.change(&mut cells[*slot], *change)?;
            }
        }
        if self.request.intake.keeps_numbers_apart {
            for (slot, _) in changes {
                widen_to_floats(rows, slot)?;
            }
        }
        Ok(())
    }

    fn judge(&mut self, slot: usize, column: &Column) -> Result<Option<Change>> {
        if !column.has_blanks && column.numbers() == 0 && column.first_stray.is_none() {
            return Ok(None);
        }
        let (name, as_text) = (shortened(&self.header.names[slot]), (column.integers > 0).then_some(Change::ToText));
        if self.judging == Judging::ByRow && column.is_blank() {
            return Ok(Some(Change::ToNumbers(Mark::Point)));
        } else if !column.is_numbers() {
            if let (Some(Example { line, text }), Some(count)) = (&column.first_stray, column.few_strays()) {
                let others =
                    if count > 1 { format!(", like {}", counted(count - 1, "later cell")) } else { String::new() };
                let message = format!("the column `{name}` is read as text, because `{text}` is not a number{others}");
                let hint = match column.amounts {
                    0 => format!("if that stands for no value, give --null '{text}'"),
                    _ if numerals::is_numeral(text) => "it would be one with the other --decimal".into(),
                    _ => "currency and percent signs are text: export plain numbers, or convert them in the program"
                        .into(),
                };
                self.warnings.push(self.request.warning(*line, message, &hint));
            }
            return Ok(as_text);
        }
        let mark = match (&column.with_point, &column.with_comma, &column.with_either) {
            (Some(a), Some(b), _) => {
                let message = format!(
                    "the column `{name}` is read as text, because it mixes decimal points and commas: `{}`, `{}`",
                    a.text, b.text
                );
                self.warnings.push(self.request.warning(a.line.max(b.line), message, ""));
                return Ok(Some(Change::ToText));
            }
            (None, Some(_), _) => Mark::Comma,
            (None, None, Some(unclear)) => self.guess(&name, column, unclear)?,
            _ => Mark::Point,
        };
        Ok((column.numerals > 0 || column.has_blanks).then_some(Change::ToNumbers(mark)))
    }

    /// The mark, where only the other columns and the separator can tell.
    fn guess(&mut self, name: &str, column: &Column, Example { line, text }: &Example) -> Result<Mark> {
        let has_comma = text.contains(',');
        let (sign, decimal) = if has_comma { ("comma", "a decimal comma") } else { ("point", "a decimal point") };
        let doubt =
            || format!("the {sign} in `{text}`, in the column `{name}`, may be {decimal} or a thousands separator");
        let mark = match (self.mark, self.delimiter, has_comma) {
            // Another column may only seem to be numbers, so it does not overrule the separator in silence.
            (Some(mark @ Mark::Comma), b',', _) | (Some(mark @ Mark::Point), b';', _) if !self.has_doubted => mark,
            (Some(mark), ..) => return Ok(mark),
            (None, b',', true) => *self.mark.insert(Mark::Point),
            (None, b';', _) | (None, _, true) => {
                return Err(self.request.fault(*line, doubt()).with_hint(DECIMAL_HINT));
            }
            // Whatever writes three decimals would write them for whole numbers too.
            _ if column.integers > 0 && column.numerals > 2 => Mark::Point,
            _ => return Ok(Mark::Point),
        };
        let reading = if has_comma == (mark == Mark::Comma) { "former" } else { "latter" };
        self.warnings.push(self.request.warning(
            *line,
            format_args!("{}, and is read as the {reading}", doubt()),
            DECIMAL_HINT,
        ));
        self.has_doubted = true;
        Ok(mark)
    }

    #[inline]
    fn change(&mut self, cell: &mut Value, change: Change) -> Result<()> {
        match (change, cell.as_int(), cell.as_str().map(str::trim)) {
            (Change::ToText, Some(integer), _) => *cell = Text::from_int(integer).into(),
            (Change::ToNumbers(_), _, Some("")) => *cell = Value::NULL,
            (Change::ToNumbers(mark), _, Some(text)) => {
                let number = respell(text, mark, &mut self.scratch)
                    .and_then(|numeral| numerals::value(numeral, self.request.intake));
                let too_long = || {
                    catena_values::Fault::new(format!(
                        "{}: the number `{}` has too many digits",
                        self.request.name,
                        shortened(text)
                    ))
                };
                *cell = number.ok_or_else(too_long)?;
            }
            _ => {}
        }
        Ok(())
    }
}

/// Makes floats of a column's integers, if it has any float.
fn widen_to_floats(rows: &mut [Value], slot: usize) -> Result<()> {
    if rows.iter().any(|row| row.items().is_some_and(|cells| matches!(cells[slot].view(), View::Float(_)))) {
        for row in rows {
            let cell = &mut crate::intake::items_mut(row)?[slot];
            // An integer that a float would round stays as it is.
            if let Some(integer) = cell.as_int().filter(|integer| integer.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS) {
                *cell = (integer as f64).into();
            }
        }
    }
    Ok(())
}
