//! Tables whose columns line up: for a terminal, and in Markdown.

use super::{Cell, Grid, Lines, Row};
use catena_values::{Result, Value, limits};
use std::iter::repeat_n;
use unicode_width::UnicodeWidthStr;

/// A wider cell sticks out, rather than have every row padded to match.
const WIDEST: usize = 120;

#[derive(Clone, Copy, Default)]
struct Column {
    width: usize,
    has_numbers: bool,
    has_others: bool,
}

impl Column {
    fn is_right_aligned(self) -> bool {
        self.has_numbers && !self.has_others
    }
}

/// Whether it would move a terminal's cursor or turn the direction of the text.
fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escape(text: &str, is_markdown: bool, out: &mut String) {
    out.clear();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let is_inside_word =
            || out.ends_with(char::is_alphanumeric) && characters.clone().next().is_some_and(char::is_alphanumeric);
        match character {
            '\r' if is_markdown && characters.clone().next() == Some('\n') => {}
            '\n' if is_markdown => out.push_str("<br>"),
            '_' if is_markdown && is_inside_word() => out.push('_'),
            '|' | '\\' | '*' | '_' | '`' | '[' | ']' | '<' | '>' | '~' | '&' | '$' if is_markdown => {
                out.extend(['\\', character])
            }
            _ if is_control(character) => out.extend(character.escape_default()),
            _ => out.push(character),
        }
    }
}

pub fn write(grid: &Grid, is_markdown: bool, out: &mut Lines) -> Result<()> {
    let (mut columns, mut scratch, mut shown) = (Vec::<Column>::new(), String::new(), String::new());
    let narrowest = Column { width: if is_markdown { 3 } else { 1 }, ..Column::default() };
    grid.for_each_row(|row, cells| {
        let is_header = row == Row::Header;
        columns.resize(columns.len().max(cells.len()), narrowest);
        for (column, value) in columns.iter_mut().zip(cells) {
            let cell = Cell::of(value, &mut scratch)?;
            escape(cell.text, is_markdown, &mut shown);
            column.width = column.width.max(shown.width().min(WIDEST));
            column.has_numbers |= cell.is_number && !is_header;
            column.has_others |= !(cell.is_number || is_header || cell.text.is_empty());
        }
        limits::check()
    })?;
    let (start, between, end) = if is_markdown { ("| ", " | ", " |") } else { ("", "  ", "") };
    let mut write_row = |row: Row, cells: &[Value]| {
        out.text.push_str(start);
        let mut last_mark = out.text.len();
        for (position, column) in columns.iter().enumerate() {
            escape(Cell::of(cells.get(position).unwrap_or(&Value::NULL), &mut scratch)?.text, is_markdown, &mut shown);
            let padding = column.width.saturating_sub(shown.width());
            let before = if column.is_right_aligned() { padding } else { 0 };
            out.text.push_str(if position > 0 { between } else { "" });
            out.text.extend(repeat_n(' ', before).chain(shown.chars()));
            last_mark = if shown.is_empty() { last_mark } else { out.text.len() };
            out.text.extend(repeat_n(' ', padding - before));
        }
        out.text.truncate(if is_markdown { out.text.len() } else { last_mark });
        out.text.push_str(end);
        out.end_line()?;
        if row == Row::Header {
            let rule = |column: &Column| {
                "-".repeat(column.width - 1) + if is_markdown && column.is_right_aligned() { ":" } else { "-" }
            };
            out.text.extend([start, &columns.iter().map(rule).collect::<Vec<_>>().join(between), end]);
            out.end_line()?;
        }
        Ok(())
    };
    if is_markdown && !grid.has_header() && !columns.is_empty() {
        // Markdown has no table without a header.
        write_row(Row::Header, &[])?;
    }
    grid.for_each_row(write_row)
}
