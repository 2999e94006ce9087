//! How and where results are to be written.

use crate::files::Replacement;
use crate::{Error, Format};
use catena_data::write::{self, Layout, Stream};
use catena_engine::Machine;
use catena_values::{Fault, Result, Value};
use std::io::{BufWriter, Write};
use std::path::Path;

/// A format, and a place to write it. It can take one whole result, or the records of any number of runs.
pub struct Output {
    format: Format,
    is_raw: bool,
    stream: Stream,
    file: Option<(String, BufWriter<Replacement>)>,
}

impl Output {
    /// Writes to the engine's [output](crate::Options::output).
    pub fn new(format: Format) -> Output {
        Output { format, is_raw: false, stream: Stream::default(), file: None }
    }

    /// Writes to a file, which stays as it was until all is [finished](Output::finish). The sandbox does not apply.
    pub fn to_file(format: Format, path: &Path) -> Result<Output, Error> {
        let name = path.display().to_string();
        let file = Replacement::new(path).map_err(|error| Error::from_fault(&Fault::unwritten(&name, &error)))?;
        Ok(Output { file: Some((name, BufWriter::new(file))), ..Output::new(format) })
    }

    /// Leaves text in CSV and TSV as it is. By default, text that a spreadsheet would run as a formula gets a `'`.
    pub fn raw(self, is_raw: bool) -> Output {
        Output { is_raw, ..self }
    }

    /// Puts the file in its place, if there is one.
    pub fn finish(self) -> Result<(), Error> {
        let Some((name, file)) = self.file else { return Ok(()) };
        let finished = file.into_inner().map_err(|error| error.into_error()).and_then(Replacement::finish);
        finished.map_err(|error| Error::from_fault(&Fault::unwritten(&name, &error)))
    }

    fn layout(&self) -> Result<Layout> {
        Ok(match self.format {
            Format::Csv => Layout::Delimited { delimiter: b',', is_raw: self.is_raw },
            Format::Tsv => Layout::Delimited { delimiter: b'\t', is_raw: self.is_raw },
            Format::Json => Layout::Json,
            Format::JsonLines => Layout::JsonLines,
            Format::Table => Layout::Table,
            Format::Markdown => Layout::Markdown,
            Format::Xlsx => return Err(Fault::new("a workbook cannot be written").with_hint("Excel opens CSV")),
        })
    }

    pub(crate) fn write_value(&mut self, machine: &mut Machine, value: &Value) -> Result<()> {
        let layout = self.layout()?;
        self.file.is_none().then(|| machine.io.end_line()).transpose()?;
        write::value(value, layout, &mut |text| send(&mut self.file, machine, text))
    }

    pub(crate) fn write_record(&mut self, machine: &mut Machine, record: &Value) -> Result<()> {
        let layout = self.layout()?;
        self.file.is_none().then(|| machine.io.end_line()).transpose()?;
        send(&mut self.file, machine, self.stream.record(record, layout)?)
    }
}

fn send(file: &mut Option<(String, BufWriter<Replacement>)>, machine: &mut Machine, text: &str) -> Result<()> {
    match file {
        Some((name, file)) => file.write_all(text.as_bytes()).map_err(|error| Fault::unwritten(name, &error)),
        None => machine.io.print(text),
    }
}
