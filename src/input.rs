//! How data is to be read.

use crate::{Format, Language};
use catena_data::{Encoding, Mark, Request};
use catena_values::{Fault, Result};
use std::path::Path;

/// How to read some data. Whatever is not set is worked out from its name and contents.
///
/// A setting that makes no sense is an error when the data is read.
#[derive(Clone)]
pub struct Input {
    request: Request,
    flaw: Option<String>,
}

impl Input {
    /// Data that messages will call `name`. If that ends in a format's extension, perhaps with `.gz`, it has that format.
    pub fn named(name: &str) -> Input {
        let lower = name.to_ascii_lowercase();
        let format = Format::from_path(Path::new(lower.strip_suffix(".gz").unwrap_or(&lower)));
        let input = Input { request: Request::named(name), flaw: None };
        format.filter(|format| format.is_readable()).into_iter().fold(input, Input::format)
    }

    /// Sets the format.
    pub fn format(mut self, format: Format) -> Input {
        self.request.format = Some(match format {
            Format::Csv => catena_data::Format::Csv,
            Format::Tsv => catena_data::Format::Tsv,
            Format::Json => catena_data::Format::Json,
            Format::JsonLines => catena_data::Format::JsonLines,
            Format::Xlsx => catena_data::Format::Workbook,
            Format::Table | Format::Markdown => {
                return self.flawed("the formats that can be read are csv, tsv, json, jsonl and xlsx");
            }
        });
        self
    }

    /// Sets the encoding of text by any of its names in browsers, such as `windows-1251`. A byte-order mark overrides it.
    pub fn encoding(mut self, name: &str) -> Input {
        let spellings = [
            name.into(),
            name.replace(['-', '_'], ""),
            name.replace('_', "-"),
            name.replace("cp932", "sjis").replace("cp949", "korean"),
        ];
        self.request.encoding = spellings.iter().find_map(|name| Encoding::for_label_no_replacement(name.as_bytes()));
        match self.request.encoding {
            Some(_) => self,
            None => self
                .flawed(&format!("there is no encoding `{name}`; some are utf-8, utf-16, windows-1252 and shift_jis")),
        }
    }

    /// Sets the character between cells.
    pub fn delimiter(mut self, delimiter: char) -> Input {
        self.request.delimiter =
            u8::try_from(delimiter).ok().filter(|byte| byte.is_ascii() && !b"\"\r\n".contains(byte));
        match self.request.delimiter {
            Some(_) => self,
            None => self.flawed("the delimiter must be an ASCII character, and no quote or line end"),
        }
    }

    /// Sets the decimal mark, which is `.` or `,`.
    pub fn decimal(mut self, mark: char) -> Input {
        self.request.mark = Some(match mark {
            '.' => Mark::Point,
            ',' => Mark::Comma,
            _ => return self.flawed("the decimal mark must be `.` or `,`"),
        });
        self
    }

    /// Sets how many lines stand above a table.
    pub fn skip(mut self, lines: usize) -> Input {
        self.request.skip = Some(lines);
        self
    }

    /// Whether a table has a header, as it has by default. Without one its rows are lists.
    pub fn header(mut self, has_header: bool) -> Input {
        self.request.has_no_header = !has_header;
        self
    }

    /// Whether all the cells of a table stay text.
    pub fn text(mut self, is_all_text: bool) -> Input {
        self.request.is_all_text = is_all_text;
        self
    }

    /// Adds a cell that stands for no value, such as `n/a`.
    pub fn null(mut self, cell: &str) -> Input {
        self.request.nulls.push(cell.trim().into());
        self
    }

    /// Picks the sheet of a workbook. By default it is the first that is not hidden.
    pub fn sheet(mut self, name: &str) -> Input {
        self.request.sheet = Some(name.into());
        self
    }

    /// What is wrong with the settings, if anything.
    pub fn flaw(&self) -> Option<&str> {
        self.flaw.as_deref()
    }

    fn flawed(self, flaw: &str) -> Input {
        Input { flaw: Some(flaw.into()), ..self }
    }

    pub(crate) fn request(&self, language: Language) -> Result<Request> {
        self.flaw().map_or(Ok(()), |flaw| Err(Fault::new(flaw)))?;
        Ok(Request { intake: language.front_end().facts().intake, ..self.request.clone() })
    }
}
