//! A sheet of an Excel workbook, as a table.

use crate::Request;
use crate::table::{Header, Judging, Rows, SampleRow, Typing};
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use catena_values::limits::{self, Pace};
use catena_values::{Fault, List, Result, Text, Value, Warning, memory};
use std::io::{self, Cursor, Read};
use std::panic::{self, AssertUnwindSafe};

const SAMPLED_ROWS: usize = 100;

/// No sheet is wider.
const MOST_COLUMNS: usize = 16_384;

/// A cell that is not empty. A number is its numeral, since its column may turn out to be text.
struct Cell {
    row: usize,
    column: usize,
    value: Value,
    is_number: bool,
}

/// The table on a sheet.
pub struct Sheet {
    pub rows: List,
    /// The number that each row has in the sheet.
    pub lines: Vec<usize>,
}

pub fn read(request: &Request, mut input: Box<dyn Read + '_>, warnings: &mut Vec<Warning>) -> Result<Sheet> {
    // The index of an archive is at its end.
    let mut archive = Vec::new();
    while input.by_ref().take(1 << 20).read_to_end(&mut archive).map_err(|error| request.unreadable(&error))? > 0 {
        limits::check().and_then(|()| memory::ensure(2 * archive.len()))?;
    }
    require_room_to_unpack(request, &archive)?;
    // A damaged file must not bring the engine down, whatever the library makes of it.
    let cells = panic::catch_unwind(AssertUnwindSafe(|| cells(request, archive, warnings)));
    let mut cells = cells.unwrap_or_else(|_| Err(damaged(request, "its parts do not fit together")))?;
    cells.retain(|cell| cell.row >= request.skip.unwrap_or(0));
    cells.sort_by_key(|cell| (cell.row, cell.column));
    cells.dedup_by_key(|cell| (cell.row, cell.column));
    let margin = cells.iter().map(|cell| cell.column).min().unwrap_or(0);
    for cell in &mut cells {
        cell.column -= margin;
    }
    table(request, &cells, warnings)
}

/// The library holds some parts whole, and a small archive may unpack to any size. It reports damage itself.
fn require_room_to_unpack(request: &Request, archive: &[u8]) -> Result<()> {
    let Ok(mut parts) = zip::ZipArchive::new(Cursor::new(archive)) else { return Ok(()) };
    for index in 0..parts.len() {
        let (Ok(mut part), mut size) = (parts.by_index(index), 0) else { continue };
        while let Ok(more @ 1..) = io::copy(&mut part.by_ref().take(1 << 20), &mut io::sink()) {
            size += more as usize;
            catena_tables::Store::current().note_input(&request.name, size);
            limits::check().and_then(|()| memory::ensure(size))?;
        }
    }
    Ok(())
}

fn damaged(request: &Request, cause: impl std::fmt::Display) -> Fault {
    let fault = Fault::new(format!("{} is not an Excel workbook that can be read: {cause}", request.name));
    fault.with_hint("unpack a zip archive first, and save other kinds of spreadsheet as .xlsx or CSV")
}

fn cells(request: &Request, archive: Vec<u8>, warnings: &mut Vec<Warning>) -> Result<Vec<Cell>> {
    let mut workbook = Xlsx::new(Cursor::new(archive)).map_err(|error| damaged(request, error))?;
    let sheets: Vec<_> =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    let names = sheets.iter().map(|sheet| format!("`{}`", sheet.name)).collect::<Vec<_>>().join(", ");
    let sheet = match &request.sheet {
        Some(name) => {
            sheets.iter().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase()).ok_or_else(|| {
                Fault::new(format!("{} has no sheet `{name}`", request.name))
                    .with_hint(format!("its sheets are {names}"))
            })?
        }
        None => (sheets.iter().find(|sheet| sheet.visible == SheetVisible::Visible).or(sheets.first()))
            .ok_or_else(|| damaged(request, "it has no sheet"))?,
    };
    let mut reader = workbook.worksheet_cells_reader(&sheet.name).map_err(|error| damaged(request, error))?;
    let (mut cells, mut pace) = (Vec::new(), Pace::default());
    while let Some(cell) = reader.next_cell().map_err(|error| damaged(request, error))? {
        pace.tick()?;
        memory::ensure(2 * size_of_val(cells.as_slice()))?;
        let ((row, column), value) = (cell.get_position(), value(cell.get_value()));
        if column as usize >= MOST_COLUMNS {
            return Err(damaged(request, "a cell lies beyond the last column"));
        } else if value.as_str().is_none_or(|text| !text.trim().is_empty()) {
            let is_number = matches!(cell.get_value(), DataRef::Int(_) | DataRef::Float(_));
            cells.push(Cell { row: row as usize, column: column as usize, value, is_number });
        }
    }
    if request.sheet.is_none() && sheets.len() > 1 && cells.iter().all(|cell| cell.column == cells[0].column) {
        let message =
            format!("{}: the first sheet, `{}`, is read, but has at most one column", request.name, sheet.name);
        warnings.push(Warning { message, hint: Some(format!("--sheet picks one of {names}")), span: None });
    }
    Ok(cells)
}

fn value(data: &DataRef) -> Value {
    match data {
        DataRef::Int(number) => Text::from_int(*number).into(),
        DataRef::Float(number) if number.abs() >= 1e21 => format!("{number:e}").into(),
        DataRef::Float(number) => number.to_string().into(),
        DataRef::String(text) | DataRef::DurationIso(text) => text.as_str().into(),
        DataRef::DateTimeIso(text) => text.strip_suffix("T00:00:00").unwrap_or(text).into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(flag) => (*flag).into(),
        DataRef::DateTime(moment) => iso(moment).into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::Empty => "".into(),
    }
}

/// `2024-02-29`, `13:39:00`, or both with a `T` between them. A duration is a time with any number of hours.
fn iso(moment: &ExcelDateTime) -> String {
    const DAY: f64 = 86_400_000.0;
    const LAST_DAY: f64 = 2_958_465.0;
    let clock = |hours: u64, minutes: u64, seconds: u64, thousandths: u64| {
        let fraction = if thousandths > 0 { format!(".{thousandths:03}") } else { String::new() };
        format!("{hours:02}:{minutes:02}:{seconds:02}{fraction}")
    };
    if moment.is_duration() || !(1.0..=LAST_DAY).contains(&moment.as_f64()) {
        let (length, sign) =
            ((moment.as_f64().abs() * DAY).round() as u64, if moment.as_f64() < 0.0 { "-" } else { "" });
        return format!("{sign}{}", clock(length / 3_600_000, length / 60_000 % 60, length / 1000 % 60, length % 1000));
    }
    let (year, month, day, hours, minutes, seconds, thousandths) = moment.to_ymd_hms_milli();
    let time = clock(hours.into(), minutes.into(), seconds.into(), thousandths.into());
    format!("{year:04}-{month:02}-{day:02}T{time}").trim_end_matches("T00:00:00").into()
}

fn table(request: &Request, cells: &[Cell], warnings: &mut Vec<Warning>) -> Result<Sheet> {
    let lines: Vec<&[Cell]> = cells.chunk_by(|a, b| a.row == b.row).collect();
    let width = cells.iter().map(|cell| cell.column + 1).max().unwrap_or(0);
    let sampled = |(index, line): (usize, &&[Cell])| {
        let mut cells = vec![String::new(); width];
        for cell in *line {
            cells[cell.column] = cell.value.as_str().unwrap_or("TRUE").into();
        }
        SampleRow {
            line: line[0].row + 1,
            cells,
            follows_blank: index > 0 && lines[index - 1][0].row + 1 < line[0].row,
        }
    };
    // The widest row is in the sample too, so that each column that has anything gets a name.
    let widest =
        lines.iter().enumerate().skip(SAMPLED_ROWS).find(|(_, line)| line.iter().any(|cell| cell.column + 1 == width));
    let sample: Vec<_> = lines.iter().enumerate().take(SAMPLED_ROWS).chain(widest).map(sampled).collect();
    let header = Header::find(request, &sample, warnings);
    let (lines, mut rows, mut records) = (&lines[header.rows_used..], Rows::new(request, &header), List::new());
    for cell in lines.iter().copied().flatten() {
        if cell.is_number {
            rows.expect_points(cell.column);
        }
    }
    for line in lines {
        limits::check()?;
        let (number, mut filled) = (&|| line[0].row + 1, line.iter().peekable());
        for column in 0..width {
            match filled.next_if(|cell| cell.column == column).map(|cell| (cell.value.as_str(), &cell.value)) {
                Some((Some(text), _)) => rows.add_cell(text, number),
                Some((None, flag)) => rows.add_value(flag.clone()),
                None => rows.add_cell("", number),
            }
        }
        records.push(rows.end_row(number)?.into())?;
    }
    let mut typing = Typing::new(request, &header, b',', Judging::ByColumn);
    typing.apply(&rows.findings, records.as_mut_slice()?)?;
    warnings.append(&mut typing.warnings);
    warnings.extend(rows.findings.texts_taken_for_numbers(request, &header));
    Ok(Sheet { rows: records, lines: lines.iter().map(|line| line[0].row + 1).collect() })
}
