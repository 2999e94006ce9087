//! Finds out what an input is, and hands it to the reader of its format.

use crate::blocks::{Blocks, Flow};
use crate::decoding::Decoder;
use crate::{Event, Format, Request, adopt, csv, json, table, workbook};
use catena_tables::Entries;
use catena_values::{Fault, Result, Value, Warning};
use std::io::{Cursor, Read};

enum Opened<'a> {
    Workbook(Box<dyn Read + 'a>),
    Json(Blocks<'a>, json::Layout),
    Delimited(Blocks<'a>),
}

/// Reads all of `input`, which needs no buffer of its own.
///
/// The message of an error starts with the input's name, unless the error is that a limit was reached.
pub fn read(request: &Request, input: &mut dyn Read, warnings: &mut Vec<Warning>) -> Result<Value> {
    let value = match open(request, input, Flow::Whole)? {
        Opened::Workbook(input) => workbook::read(request, input, warnings)?.rows.into(),
        Opened::Json(mut blocks, layout) => {
            let value = json::read(&mut blocks, layout)?;
            warnings.extend(blocks.warning());
            value
        }
        Opened::Delimited(mut blocks) => {
            let rows = csv::read(&mut blocks, warnings)?;
            warnings.extend(blocks.warning());
            rows
        }
    };
    // A short table is better off as real records, which machine code reads fastest.
    adopt(
        if value.is_deferred() && !Entries::is_large(&value) { table::real_rows(value)?.into() } else { value },
        request.intake,
    )
}

/// Tells of each record of `input` as soon as it has arrived, and keeps none.
pub fn each(request: &Request, input: &mut dyn Read, listener: &mut dyn FnMut(Event) -> Result<()>) -> Result<()> {
    let listener = &mut |event| match event {
        Event::Record(record, line) => listener(Event::Record(adopt(record, request.intake)?, line)),
        other => listener(other),
    };
    match open(request, input, Flow::Live)? {
        Opened::Workbook(input) => {
            let mut warnings = Vec::new();
            let sheet = workbook::read(request, input, &mut warnings)?;
            for warning in warnings {
                listener(Event::Warning(warning))?;
            }
            for (row, line) in sheet.rows.into_iter().zip(sheet.lines) {
                listener(Event::Record(row, line))?;
            }
            Ok(())
        }
        Opened::Json(mut blocks, layout) => json::each(&mut blocks, layout, listener),
        Opened::Delimited(mut blocks) => csv::each(&mut blocks, listener),
    }
}

const GZIP: &[u8] = b"\x1f\x8b";
const ZIP: &[u8] = b"PK\x03\x04";
const OLD_OFFICE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Starts of files that people take for data files, and what they are.
const REFUSED: [(&[u8], &str); 7] = [
    (OLD_OFFICE, "an old or password-protected Excel file; save it as .xlsx, without a password"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"\xfd7zX", "compressed with xz; unpack it first"),
    (b"BZh9", "compressed with bzip2; unpack it first"),
    (b"%PDF", "a PDF document, not a data file"),
    (b"\xff\xfe\0\0", "in the encoding UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "in the encoding UTF-32; save it as UTF-8"),
];

/// The first four bytes, or a shorter first line, and the input with those put back.
fn with_signature<'a>(request: &Request, mut input: Box<dyn Read + 'a>) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut signature = Vec::new();
    while signature.len() < 4 && signature.last() != Some(&b'\n') {
        if input.by_ref().take(1).read_to_end(&mut signature).map_err(|error| request.unreadable(&error))? == 0 {
            return Ok((signature.clone(), Box::new(Cursor::new(signature))));
        }
    }
    Ok((signature.clone(), Box::new(Cursor::new(signature).chain(input))))
}

fn open<'a>(request: &'a Request, input: &'a mut dyn Read, flow: Flow) -> Result<Opened<'a>> {
    let (mut signature, mut input) = with_signature(request, Box::new(input))?;
    if signature.starts_with(GZIP) {
        (signature, input) = with_signature(request, Box::new(flate2::read::MultiGzDecoder::new(input)))?;
    }
    if let Some((_, what)) = REFUSED.iter().find(|(start, _)| signature == *start) {
        return Err(Fault::new(format!("{} is {what}", request.name)));
    } else if signature == ZIP {
        return Ok(Opened::Workbook(input));
    } else if request.format == Some(Format::Workbook) {
        let fault = Fault::new(format!("{} is not an Excel workbook", request.name));
        return Err(fault.with_hint("if it is text, name its format with --from"));
    } else if request.sheet.is_some() && request.format.is_none() {
        return Err(Fault::new(format!("{} has no sheets, since it is not an Excel workbook", request.name)));
    }
    let mut blocks = Blocks::new(request, Decoder::new(request, input, &signature), flow)?;
    Ok(match json::Layout::of(&mut blocks)? {
        Some(layout) => Opened::Json(blocks, layout),
        None => Opened::Delimited(blocks),
    })
}
