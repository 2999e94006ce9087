//! What a caller says about an input.

use catena_values::{Fault, Intake, Result, Value, Warning};
pub use encoding_rs::Encoding;

/// A way of writing data in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Rows of cells between commas or other separators.
    Csv,
    /// The same, with tabs unless another separator fits better.
    Tsv,
    /// One JSON value.
    Json,
    /// One JSON value on each line that is not blank.
    JsonLines,
    /// An Excel workbook.
    Workbook,
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl Mark {
    pub(crate) fn byte(self) -> u8 {
        if self == Mark::Point { b'.' } else { b',' }
    }
}

/// How to read an input. Whatever is `None` is worked out from its contents.
#[derive(Clone, Default)]
pub struct Request {
    /// What messages call it.
    pub name: String,
    /// Its format. It may be gzipped as well.
    pub format: Option<Format>,
    /// The encoding of its text.
    pub encoding: Option<&'static Encoding>,
    /// The ASCII character between cells.
    pub delimiter: Option<u8>,
    /// How many lines stand above the table.
    pub skip: Option<usize>,
    /// The first row is data, and rows are lists.
    pub has_no_header: bool,
    /// The decimal mark.
    pub mark: Option<Mark>,
    /// No cell is read as a number.
    pub is_all_text: bool,
    /// Cells that stand for null.
    pub nulls: Vec<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The ways of the language that gets the data.
    pub intake: Intake,
}

impl Request {
    /// A request that says nothing but the name.
    pub fn named(name: &str) -> Request {
        Request { name: name.into(), ..Request::default() }
    }

    /// Whether a cell stands for null.
    #[inline]
    pub(crate) fn is_null(&self, cell: &str) -> bool {
        !self.nulls.is_empty() && self.nulls.iter().any(|null| null == cell.trim())
    }

    #[cold]
    pub(crate) fn fault(&self, line: usize, message: impl std::fmt::Display) -> Fault {
        Fault::new(format!("{}:{line}: {message}", self.name))
    }

    pub(crate) fn unreadable(&self, error: &std::io::Error) -> Fault {
        Fault::io(format_args!("read {}", self.name), error)
    }

    pub(crate) fn warning(&self, line: usize, message: impl std::fmt::Display, hint: &str) -> Warning {
        let hint = Some(hint.into()).filter(|_| !hint.is_empty());
        Warning { message: format!("{}:{line}: {message}", self.name), hint, span: None }
    }
}

/// What [`each`](crate::each) has to tell.
pub enum Event {
    /// A record, and the line on which it starts.
    Record(Value, usize),
    /// Something that is probably not meant.
    Warning(Warning),
    /// The next read may have to wait for input.
    Waiting,
}

pub(crate) type Listener<'a> = &'a mut dyn FnMut(Event) -> Result<()>;
