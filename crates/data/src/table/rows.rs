//! Builds rows from cells. Plain integers are numbers at once, and all else is text until its column is judged.

use super::column::Column;
use super::numerals::is_surely_text;
use super::numerals::plain_integer;
use super::plain::lone_number;
use super::{Example, Header};
use crate::Mark;
use crate::Request;
use crate::text_cache::TextCache;
use catena_tables::{Cell, Page};
use catena_values::fault::{counted, shortened};
use catena_values::{Keys, List, Record, Result, Value, Warning};

/// What some rows of a table have shown.
#[derive(Clone)]
pub struct Findings {
    pub(super) columns: Vec<Column>,
    short_rows: usize,
    first_short_row: Option<Example>,
}

impl Findings {
    pub fn new(request: &Request, header: &Header) -> Findings {
        Findings { columns: vec![Column::new(request); header.names.len()], short_rows: 0, first_short_row: None }
    }

    /// Takes note of a row with too few cells, and fails for one with too many.
    #[cold]
    pub fn note_misfit(&mut self, request: &Request, header: &Header, count: usize, line: usize) -> Result<()> {
        let width = header.names.len();
        let above =
            if request.has_no_header { "the table".into() } else { format!("the header on line {}", header.line) };
        let mismatch = format!("it has {}, but {above} has {width}", counted(count, "cell"));
        if count > width {
            let fault = request.fault(line, format_args!("the row is too long: {mismatch}"));
            return Err(fault.with_hint("a cell that holds the separator needs quotes; --delimiter names the separator, and --skip the lines above the header"));
        }
        self.short_rows += 1;
        self.first_short_row.get_or_insert(Example { line, text: mismatch });
        Ok(())
    }

    /// Takes note of some cells of a column, and makes those null that stand for it. `line` gives the line of each.
    pub fn note_page(&mut self, request: &Request, slot: usize, page: &mut Page, line: &dyn Fn(usize) -> usize) {
        let is_null = |index| matches!(page.cell(index), Cell::Text(text) if request.is_null(text));
        if !request.nulls.is_empty() && (0..page.len()).any(is_null) {
            let mut with_nulls = Page::default();
            for index in 0..page.len() {
                with_nulls.push(if is_null(index) { Cell::Null } else { page.cell(index) });
            }
            *page = with_nulls;
        }
        let (column, mut scratch) = (&mut self.columns[slot], Default::default());
        if column.is_text || matches!(page, Page::Texts(texts) if column.note_familiar(texts)) {
            return;
        }
        for index in 0..page.len() {
            match page.cell(index) {
                _ if column.is_text => break,
                Cell::Text(text) if plain_integer(text.as_bytes()).is_some() => column.integers += 1,
                Cell::Text(text) => column.note(text, &mut scratch, &|| line(index)),
                _ => {}
            }
        }
    }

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
        let (keys, findings) = (header.keys(), Findings::new(request, header));
        let texts = header.names.iter().map(|_| TextCache::default()).collect();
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
            column.mark = Some(Mark::Point);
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
        let value = if self.request.is_null(cell) {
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

    /// Adds a cell that is judged by itself, and tells whether its value is final. `mark` is the decimal mark, if no
    /// cell can put that in doubt any more.
    #[inline(always)]
    pub fn add_lone_cell(&mut self, cell: &str, mark: Option<Mark>, line: &dyn Fn() -> usize) -> bool {
        let slot = self.row.len();
        if slot < self.texts.len() && !self.request.is_all_text && !self.request.is_null(cell) {
            let value = match lone_number(cell, mark.unwrap_or(Mark::Point)) {
                Some(Cell::Float(_)) if mark.is_none() || self.request.intake.exact.is_some() => None,
                Some(number) => Some(number.value()),
                None => is_surely_text(cell).then(|| self.texts[slot].value(cell)),
            };
            if let Some(value) = value {
                self.row.push(value);
                return true;
            }
        }
        self.add_cell(cell, line);
        self.request.is_all_text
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
            self.findings.note_misfit(self.request, self.header, self.excess.unwrap_or(self.row.len()), line())?;
            self.row.resize(self.texts.len(), Value::NULL);
        }
        Ok(Some(match self.request.has_no_header {
            true => List::collect(self.row.drain(..))?.into(),
            false => Record::from_values(self.keys.clone(), self.row.drain(..)).into(),
        }))
    }
}
