//! Builds rows from cells. Plain integers are numbers at once, and all else is text until its column is judged.

use super::column::Column;
use super::numerals::plain_integer;
use super::{Example, Header};
use crate::Request;
use crate::text_cache::TextCache;
use catena_values::fault::{counted, shortened};
use catena_values::{Equality, Keys, List, Record, Result, Value, Warning};

/// What some rows of a table have shown.
pub struct Findings {
    pub(super) columns: Vec<Column>,
    short_rows: usize,
    first_short_row: Option<Example>,
}

impl Findings {
    pub fn merged(self, other: Findings) -> Findings {
        Findings {
            columns: self.columns.into_iter().zip(other.columns).map(|(a, b)| a.merged(b)).collect(),
            short_rows: self.short_rows + other.short_rows,
            first_short_row: Example::first(self.first_short_row, other.first_short_row),
        }
    }

    /// For a workbook, where only a column that has a true number knows its mark: `1.10` was probably text on purpose.
    pub fn texts_taken_for_numbers(&self, request: &Request, header: &Header) -> Vec<Warning> {
        let warning = |(column, name): (&Column, &String)| {
            let examples = [&column.with_point, &column.with_comma, &column.with_either].into_iter().flatten();
            let Example { line, text } =
                examples.chain(&column.with_both).min().filter(|_| column.is_numbers() && column.mark.is_none())?;
            let message =
                format!("the column `{}` holds text such as `{text}`, which is read as numbers", shortened(name));
            Some(request.warning(*line, message, "--text keeps all cells as text, and --decimal confirms the numbers"))
        };
        self.columns.iter().zip(&header.names).filter_map(warning).collect()
    }

    pub fn warning(&self, request: &Request) -> Option<Warning> {
        let Example { line, text } = self.first_short_row.as_ref()?;
        let others = if self.short_rows > 1 {
            format!(", as in {}", counted(self.short_rows - 1, "later row"))
        } else {
            String::new()
        };
        Some(request.warning(*line, format_args!("the row is short: {text}, so the rest are null{others}"), ""))
    }
}

pub struct Rows<'a> {
    request: &'a Request,
    header: &'a Header,
    keys: Keys,
    texts: Vec<TextCache>,
    row: Vec<Value>,
    /// The number of cells in the row, up to the last that is beyond the header and not blank.
    excess: Option<usize>,
    cells_beyond: usize,
    scratch: [String; 2],
    pub findings: Findings,
}

impl<'a> Rows<'a> {
    pub fn new(request: &'a Request, header: &'a Header) -> Rows<'a> {
        let mut keys = Keys::default();
        // Only the memory limit can refuse a key, and that then stops the run.
        for name in &header.names {
            let _ = keys.add(&name.as_str().into(), Equality::STRICT);
        }
        keys.mark_as_headers();
        let columns = vec![Column::new(request); header.names.len()];
        let texts = header.names.iter().map(|_| TextCache::default()).collect();
        let findings = Findings { columns, short_rows: 0, first_short_row: None };
        Rows {
            request,
            header,
            keys,
            texts,
            row: Vec::new(),
            excess: None,
            cells_beyond: 0,
            scratch: Default::default(),
            findings,
        }
    }

    /// Says that the numbers of a column have decimal points, whatever the others have.
    pub fn expect_points(&mut self, column: usize) {
        if let Some(column) = self.findings.columns.get_mut(column) {
            column.mark = Some(crate::Mark::Point);
        }
    }

    /// Forgets what the cells so far have shown, so that the next row is judged by itself.
    pub fn forget_types(&mut self) {
        self.findings.columns.fill_with(|| Column::of_one_cell(self.request));
    }

    #[inline(always)]
    pub fn add_cell(&mut self, cell: &str, line: &dyn Fn() -> usize) {
        let slot = self.row.len();
        let (Some(column), Some(texts)) = (self.findings.columns.get_mut(slot), self.texts.get_mut(slot)) else {
            return self.add_beyond(cell.trim().is_empty());
        };
        let value = if !self.request.nulls.is_empty() && self.request.nulls.iter().any(|null| null == cell.trim()) {
            Value::NULL
        } else if column.is_text {
            texts.value(cell)
        } else if let Some(integer) = plain_integer(cell.as_bytes()) {
            column.integers += 1;
            Value::int(integer)
        } else {
            column.note(cell, &mut self.scratch, line);
            texts.value(cell)
        };
        self.row.push(value);
    }

    /// Adds a cell whose type is known.
    pub fn add_value(&mut self, value: Value) {
        if self.row.len() < self.texts.len() { self.row.push(value) } else { self.add_beyond(false) }
    }

    #[cold]
    fn add_beyond(&mut self, is_blank: bool) {
        self.cells_beyond += 1;
        self.excess = if is_blank { self.excess } else { Some(self.row.len() + self.cells_beyond) };
    }

    /// The row, unless it is blank.
    #[inline(always)]
    pub fn end_row(&mut self, line: &dyn Fn() -> usize) -> Result<Option<Value>> {
        self.cells_beyond = 0;
        let is_blank = |cell: &Value| cell.as_str().is_some_and(|text| text.chars().all(char::is_whitespace));
        if self.excess.is_none() && self.row.iter().all(is_blank) {
            self.row.clear();
            return Ok(None);
        } else if self.excess.is_some() || self.row.len() < self.texts.len() {
            self.mend_row(line())?;
        }
        Ok(Some(match self.request.has_no_header {
            true => List::collect(self.row.drain(..))?.into(),
            false => Record::from_values(self.keys.clone(), self.row.drain(..)).into(),
        }))
    }

    #[cold]
    fn mend_row(&mut self, line: usize) -> Result<()> {
        let (count, width) = (self.excess.unwrap_or(self.row.len()), self.texts.len());
        let above = if self.request.has_no_header {
            "the table".into()
        } else {
            format!("the header on line {}", self.header.line)
        };
        let mismatch = format!("it has {}, but {above} has {width}", counted(count, "cell"));
        if self.excess.is_some() {
            let fault = self.request.fault(line, format_args!("the row is too long: {mismatch}"));
            return Err(fault.with_hint("a cell that holds the separator needs quotes; --delimiter names the separator, and --skip the lines above the header"));
        }
        self.findings.short_rows += 1;
        self.findings.first_short_row.get_or_insert(Example { line, text: mismatch });
        self.row.resize(width, Value::NULL);
        Ok(())
    }
}
