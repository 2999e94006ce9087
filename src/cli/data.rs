//! The options about data, and the inputs and the output that they describe.

use crate::failure::Failure;
use crate::progress::Progress;
use crate::source::unreadable;
use catena::{Format, Input, Output};
use clap::Args;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// Read a CSV, TSV, JSON, JSON Lines or Excel file, perhaps gzipped, and push it; `-` is standard input
    #[arg(short, long, value_name = "FILE", global = true)]
    pub input: Vec<PathBuf>,

    /// Run the program once for each record of the inputs, or of standard input, and write each value that it leaves
    #[arg(long, global = true)]
    pub each: bool,

    /// The format of the inputs, whatever their extensions: csv, tsv, json, jsonl or xlsx
    #[arg(long, value_name = "FORMAT", value_parser = readable)]
    from: Option<Format>,

    /// The sheet of a workbook [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// The character between cells, or `tab`
    #[arg(long, value_name = "CHAR", value_parser = character)]
    delimiter: Option<char>,

    /// The encoding of text, such as utf-8, utf-16, windows-1252 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// The first row is data, and rows are lists
    #[arg(long)]
    no_header: bool,

    /// The number of lines above the table
    #[arg(long, value_name = "N")]
    skip: Option<usize>,

    /// The decimal mark: `.` or `,`
    #[arg(long, value_name = "MARK", value_parser = character)]
    decimal: Option<char>,

    /// Keep every cell as text
    #[arg(long)]
    text: bool,

    /// A cell that stands for no value, such as n/a
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    null: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Writing {
    /// Print the whole final stack as one line of JSON
    #[arg(long, conflicts_with_all = ["to", "output", "each"])]
    pub json: bool,

    /// Write the top value as table, json, jsonl, csv, tsv or markdown
    #[arg(long, value_name = "FORMAT", value_parser = writable)]
    to: Option<Format>,

    /// Write it to a file, whose extension may give the format. The file changes only if the run succeeds
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// In CSV and TSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    raw: bool,
}

const STANDARD_STREAM: &str = "-";

impl Reading {
    /// The path of each input, and how it is read.
    pub fn inputs(&self) -> Result<Vec<(&Path, Input)>, Failure> {
        let implied = (self.each && self.input.is_empty()).then_some(Path::new(STANDARD_STREAM));
        let paths: Vec<&Path> = self.input.iter().map(PathBuf::as_path).chain(implied).collect();
        if paths.iter().filter(|path| **path == STANDARD_STREAM).count() > 1 {
            return Err(Failure::WrongCall("standard input can be read only once".into()));
        }
        let checked =
            |input: Input| input.flaw().map(String::from).map_or(Ok(input), |flaw| Err(Failure::WrongCall(flaw)));
        paths.into_iter().map(|path| Ok((path, checked(self.settings_for(path))?))).collect()
    }

    pub fn uses_standard_input(&self) -> bool {
        self.input.iter().any(|path| path == STANDARD_STREAM) || (self.each && self.input.is_empty())
    }

    fn settings_for(&self, path: &Path) -> Input {
        let name = if path == STANDARD_STREAM { "(standard input)".into() } else { path.display().to_string() };
        let input = Input::named(&name).header(!self.no_header).text(self.text);
        let input = self.from.into_iter().fold(input, Input::format);
        let input = self.sheet.as_deref().into_iter().fold(input, Input::sheet);
        let input = self.delimiter.into_iter().fold(input, Input::delimiter);
        let input = self.encoding.as_deref().into_iter().fold(input, Input::encoding);
        let input = self.skip.into_iter().fold(input, Input::skip);
        let input = self.decimal.into_iter().fold(input, Input::decimal);
        self.null.iter().map(String::as_str).fold(input, Input::null)
    }

    pub fn open(&self, path: &Path) -> Result<impl Read + use<>, Failure> {
        let name = path.display().to_string();
        let (reader, length): (Box<dyn Read>, _) = if path == STANDARD_STREAM {
            (Box::new(io::stdin()), None)
        } else {
            let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
            let length = file.metadata().ok().filter(|facts| facts.is_file()).map(|facts| facts.len());
            (Box::new(file), length)
        };
        // A bar would get in the way of what is typed, and of answers as they come.
        let shares_screen =
            (path == STANDARD_STREAM && io::stdin().is_terminal()) || (self.each && io::stdout().is_terminal());
        Ok(Progress::new(reader, name, length, io::stderr().is_terminal() && !shares_screen))
    }
}

impl Writing {
    pub fn is_given(&self) -> bool {
        self.json || self.to.is_some() || self.output.is_some()
    }

    pub fn has_file(&self) -> bool {
        self.file().is_some()
    }

    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != STANDARD_STREAM)
    }

    /// Where the result goes, unless it is the language's to print.
    pub fn output(&self, is_each: bool) -> Result<Option<Output>, Failure> {
        let path = self.file();
        let is_text = |path: &Path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt"));
        let by_name = path.and_then(|path| Format::from_path(path).or(is_text(path).then_some(Format::Table)));
        let format = match (self.to.or(by_name).or(is_each.then_some(Format::JsonLines)), path) {
            (Some(format), _) if format.is_writable() => format,
            (_, Some(path)) => {
                return Err(Failure::WrongCall(format!(
                    "cannot tell how to write {}: give --to {WRITABLE}",
                    path.display()
                )));
            }
            (_, None) => return Ok(None),
        };
        if is_each && !matches!(format, Format::JsonLines | Format::Csv | Format::Tsv) {
            return Err(Failure::WrongCall("--each writes records as they come: give --to jsonl, csv or tsv".into()));
        }
        Ok(Some(path.map_or(Ok(Output::new(format)), |path| Output::to_file(format, path))?.raw(self.raw)))
    }
}

const WRITABLE: &str = "table, json, jsonl, csv, tsv or markdown";

fn readable(name: &str) -> Result<Format, &'static str> {
    Format::from_name(name).filter(|format| format.is_readable()).ok_or("write csv, tsv, json, jsonl or xlsx")
}

fn writable(name: &str) -> Result<Format, String> {
    Format::from_name(name).filter(|format| format.is_writable()).ok_or_else(|| format!("write {WRITABLE}"))
}

fn character(text: &str) -> Result<char, &'static str> {
    Ok(match text {
        "tab" | "\\t" => '\t',
        "comma" => ',',
        "semicolon" => ';',
        "pipe" => '|',
        "space" => ' ',
        "point" | "dot" => '.',
        _ => text.parse().map_err(|_| "write one character")?,
    })
}
