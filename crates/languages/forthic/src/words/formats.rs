//! Words that write and read JSON and tab-separated text.

use crate::operands::{self, Array, EQUALITY, Subject, item_as_record};
use crate::text_form;
use catena_data::json;
use catena_engine::{Machine, Operand, native, words};
use catena_values::{Fault, Keys, List, Record, Result, Text, Value, limits, memory};

words! {
    pub(crate) static TOPIC = "JSON and TSV";

    /// Writes a value as one line of JSON.
    ">JSON" "value -- string", "[1 NULL 'é'] >JSON" => r#"'[1, null, "\u00e9"]'"#, native!(to_json);
    /// Reads JSON.
    "JSON>" "string -- value", "'[1, 2.5, true]' JSON>" => "[1 2.5 TRUE]", native!(|text: Text| json::parse(&text));
    /// Writes rows of cells as tab-separated text.
    ">TSV" "rows -- string", "[[1 'a']] >TSV" => "['1' /T 'a' /N] CONCAT", native!(rows_to_tsv);
    /// Reads tab-separated text as rows of strings.
    "TSV>" "string -- rows", "[[1 'a']] >TSV TSV>" => "[['1' 'a']]", native!(tsv_to_rows);
    /// Writes a header, and then those fields of each record, as tab-separated text.
    "RECS>TSV" "records header -- string", "[[['n' 1]] REC] ['n'] RECS>TSV" => "['n' /N 1 /N] CONCAT", native!(records_to_tsv);
    /// Reads tab-separated text with a header as records of strings.
    "TSV>RECS" "string -- records", "[['n'] [1]] >TSV TSV>RECS" => "[[['n' '1']] REC]", native!(tsv_to_records);
}

fn to_json(value: Value) -> Result<String> {
    let mut text = String::new();
    json::write(&value, &json::Style::SPACED, &mut text).map(|()| text)
}

fn write_row<'a>(machine: &Machine, out: &mut String, cells: impl Iterator<Item = Result<&'a Value>>) -> Result<()> {
    let (row_start, mut count) = (out.len(), 0);
    for cell in cells {
        memory::ensure(out.len())?;
        out.push_str(if count > 0 { "\t" } else { "" });
        count += 1;
        let (cell, start) = (cell?, out.len());
        if !cell.is_null() {
            text_form::write(out, cell)?;
        }
        if out[start..].bytes().any(|byte| matches!(byte, b'\t' | b'"' | b'\n' | b'\r')) {
            let plain = out.split_off(start);
            out.extend(["\"", &plain.replace('"', "\"\""), "\""]);
        }
    }
    // Otherwise a row of one empty cell would read back as a row of none.
    out.push_str(if count == 1 && out.len() == row_start { "\"\"" } else { "" });
    out.push_str(if machine.settings.compat { "\r\n" } else { "\n" });
    limits::check()
}

fn rows_to_tsv(machine: &mut Machine, Array(rows): Array) -> Result<String> {
    let mut text = String::new();
    for row in rows {
        write_row(machine, &mut text, Array::from_value(row)?.0.iter().map(Ok))?;
    }
    Ok(text)
}

fn records_to_tsv(machine: &mut Machine, Array(records): Array, Array(header): Array) -> Result<String> {
    let mut text = String::new();
    write_row(machine, &mut text, header.iter().map(Ok))?;
    for record in &records {
        let record = item_as_record(record)?;
        let cell = |field| operands::get(record, field)?.ok_or_else(|| operands::missing_field(record, field));
        write_row(machine, &mut text, header.iter().map(cell))?;
    }
    Ok(text)
}

/// Calls `take` with the cells of each row.
fn read_rows(mut text: &str, mut take: impl FnMut(&mut Vec<Value>) -> Result<()>) -> Result<()> {
    let (mut cells, mut row) = (Vec::new(), 0);
    while !text.is_empty() {
        limits::check()?;
        row += 1;
        let mut has_more = !text.starts_with(['\r', '\n']);
        while has_more {
            cells.push(read_cell(&mut text)?.into());
            memory::ensure(size_of_val(cells.as_slice()))?;
            has_more = text.starts_with('\t');
            text = &text[usize::from(has_more)..];
        }
        text = text.trim_start_matches('\r');
        if !text.is_empty() {
            let stray = || Fault::new(format!("row {row} has a carriage return outside quotes"));
            text = text.strip_prefix('\n').ok_or_else(stray)?;
        }
        take(&mut cells)?;
        cells.clear();
    }
    Ok(())
}

fn read_cell(text: &mut &str) -> Result<Text> {
    let mut quoted = Text::default();
    while let Some(inside) = text.strip_prefix('"') {
        let content;
        (content, *text) = inside.split_once('"').unwrap_or((inside, ""));
        quoted.push_str(content)?;
        quoted.push_str(if text.starts_with('"') { "\"" } else { "" })?;
    }
    let plain;
    (plain, *text) =
        text.split_at(text.bytes().position(|byte| matches!(byte, b'\t' | b'\r' | b'\n')).unwrap_or(text.len()));
    if quoted.is_empty() { Ok(plain.into()) } else { quoted.push_str(plain).map(|()| quoted) }
}

fn tsv_to_rows(Subject(text): Subject) -> Result<List> {
    let mut rows = List::new();
    read_rows(&text, |cells| rows.push(List::collect(cells.drain(..))?.into()))?;
    Ok(rows)
}

fn tsv_to_records(Subject(text): Subject) -> Result<List> {
    let (mut records, mut keys, mut width) = (List::new(), Keys::shared(), 0);
    // For each key, the last column that has it.
    let mut columns = Vec::new();
    read_rows(&text, |cells| {
        if width == 0 {
            width = cells.len();
            for (column, name) in cells.iter().enumerate() {
                match keys.add(name, EQUALITY)? {
                    (_, true) => columns.push(column),
                    (key, false) => columns[key] = column,
                }
            }
        } else if cells.len() >= width {
            let values = columns.iter().map(|column| std::mem::take(&mut cells[*column]));
            records.push(Record::from_values(keys.clone(), values).into())?;
        } else if !cells.is_empty() {
            let (number, count) = (records.len() + 1, cells.len());
            return Err(Fault::new(format!("record {number} has {count} of the header's {width} cells")));
        }
        Ok(())
    })?;
    Ok(records)
}
