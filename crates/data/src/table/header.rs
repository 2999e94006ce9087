//! Finds a table's header among its first rows, and makes names of it.

use super::numerals::is_numeral;
use crate::Request;
use catena_values::fault::{counted, shortened};
use catena_values::limits::Pace;
use catena_values::{Equality, Keys, Warning};
use std::collections::{HashMap, HashSet};

/// One of the first rows of a table that are not blank.
pub struct SampleRow {
    pub line: usize,
    pub cells: Vec<String>,
    pub follows_blank: bool,
}

impl SampleRow {
    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty())
    }

    /// The number of cells up to the last that is not blank.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1)
    }

    /// Its first cell that is a number but no year, which a header hardly has.
    fn first_number(&self) -> Option<&str> {
        let is_year = |cell: &str| cell.len() == 4 && cell.parse().is_ok_and(|year: u32| (1800..2200).contains(&year));
        self.filled().find(|cell| is_numeral(cell) && !is_year(cell))
    }
}

#[derive(Default)]
pub struct Header {
    pub names: Vec<String>,
    pub line: usize,
    /// How many rows of the sample are no data.
    pub rows_used: usize,
}

/// The rows above a header.
pub struct Title {
    pub rows: usize,
    /// There is no doubt that they are a title.
    pub is_sure: bool,
}

impl Title {
    const NONE: Title = Title { rows: 0, is_sure: true };
}

impl Header {
    /// The key table of its rows.
    pub fn keys(&self) -> Keys {
        let mut keys = Keys::default();
        // Only the memory limit can refuse a key, and that then stops the run.
        for name in &self.names {
            let _ = keys.add(&name.as_str().into(), Equality::STRICT);
        }
        keys.mark_as_headers();
        keys
    }

    /// The commonest number of cells above one, and of several the greatest.
    pub fn usual_width(sample: &[SampleRow]) -> usize {
        let widths = || sample.iter().map(|row| row.cells.len()).filter(|width| *width > 1);
        widths().max_by_key(|width| (widths().filter(|other| other == width).count(), *width)).unwrap_or(1)
    }

    pub fn title(request: &Request, sample: &[SampleRow]) -> Title {
        let usual = Header::usual_width(sample);
        let is_title = |row: &&SampleRow| {
            // A spreadsheet pads a title with empty cells.
            let is_padded = row.filled().count() <= (usual / 3).max(1) && row.width() < usual;
            row.cells.len() < usual || is_padded || (row.cells[0].starts_with('#') && row.cells.len() > usual)
        };
        let count = sample.iter().take_while(is_title).count();
        let (title, [header, data @ ..]) = sample.split_at(count) else { return Title::NONE };
        if request.skip.is_some() || count == 0 || (header.first_number().is_some() && !request.has_no_header) {
            return Title::NONE;
        }
        let has_numbers = data.iter().any(|row| row.filled().any(is_numeral));
        let is_plain = title.iter().all(|row| row.filled().count() == 1 || row.cells[0].starts_with('#'));
        let is_set_off = header.follows_blank || title.iter().all(|row| row.cells[0].starts_with('#'));
        if is_set_off || (is_plain && has_numbers) {
            Title { rows: count, is_sure: true }
        } else if !request.has_no_header && (has_numbers || (is_plain && header.filled().count() == header.width())) {
            Title { rows: count, is_sure: false }
        } else {
            Title::NONE
        }
    }

    pub fn find(request: &Request, sample: &[SampleRow], warnings: &mut Vec<Warning>) -> Header {
        let Title { rows: title, is_sure } = Header::title(request, sample);
        let [row, data @ ..] = &sample[title..] else { return Header::default() };
        let mut header = Header { line: row.line, rows_used: title, ..Header::default() };
        if !is_sure {
            let message =
                format!("this line is taken for the header, and the {} above it for a title", counted(title, "row"));
            warnings.push(request.warning(row.line, message, "--skip says how many lines stand above the header"));
        }
        let widest = sample[title..].iter().map(SampleRow::width).max().unwrap_or(0);
        if request.has_no_header {
            header.names = (1..=widest).map(|number| number.to_string()).collect();
            return header;
        }
        let is_date = |cell: &&str| {
            cell.len() >= 10
                && cell.bytes().zip("0000-00-00".bytes()).all(|(a, b)| a == b || (b == b'0' && a.is_ascii_digit()))
        };
        let has_dates_below =
            |cell: &&str| is_date(cell) && data.iter().any(|row| row.filled().any(|cell| is_date(&cell)));
        if let Some(cell) = row.first_number().or_else(|| row.filled().find(has_dates_below)) {
            let message = format!("the first row is read as the header, but `{}` looks like data", shortened(cell));
            warnings.push(request.warning(row.line, message, "if the table has no header, give --no-header"));
        }
        let is_second_header = |[row, below]: &&[SampleRow; 2]| {
            row.follows_blank
                && row.filled().count() == widest
                && !row.filled().any(is_numeral)
                && below.first_number().is_some()
        };
        if let Some([second, _]) =
            data.array_windows().take(10).find(is_second_header).filter(|_| request.skip.is_none())
        {
            let message = format!("this looks like a header, but the one on line {} is used", row.line);
            warnings.push(request.warning(
                second.line,
                message,
                &format!("to use this one, give --skip {}", second.line - 1),
            ));
        }
        header.rows_used += 1;
        // Columns at the end that have neither a name nor data come from a separator at the end of each line.
        warnings.extend(header.name_columns(request, &row.cells[..widest.min(row.cells.len())]));
        header
    }

    fn name_columns(&mut self, request: &Request, cells: &[String]) -> Option<Warning> {
        let written: HashSet<&str> = cells.iter().map(|cell| cell.trim()).collect();
        let (mut taken, mut counts, mut changes) = (HashSet::new(), HashMap::new(), Vec::new());
        let mut pace = Pace::default();
        for (index, cell) in cells.iter().map(|cell| cell.trim()).enumerate().take_while(|_| pace.tick().is_ok()) {
            let base = if cell.is_empty() { format!("column_{}", index + 1) } else { cell.into() };
            let (mut name, count) = (base.clone(), counts.entry(base.clone()).or_insert(1));
            while taken.contains(&name) || (name != cell && written.contains(name.as_str())) {
                *count += 1;
                name = format!("{base}_{count}");
            }
            if name != cell {
                let flaw = if cell.is_empty() {
                    "has no name".into()
                } else {
                    format!("repeats the name `{}`", shortened(cell))
                };
                changes.push(format!(
                    "column {} of the header {flaw}, and is called `{}`",
                    index + 1,
                    shortened(&name)
                ));
            }
            taken.insert(name.clone());
            self.names.push(name);
        }
        const LISTED: usize = 5;
        if changes.len() > LISTED {
            let others = changes.len() - LISTED;
            changes.splice(LISTED.., [format!("likewise {}", counted(others, "more column"))]);
        }
        (!changes.is_empty()).then(|| request.warning(self.line, changes.join("; "), ""))
    }
}
