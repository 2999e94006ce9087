//! Reads JSON whose values are flat records into columns.

use super::files::{Layout, next_item};
use super::scanner::Scanner;
use crate::blocks::{Block, Blocks, MOST_COLUMNS, Position};
use crate::{Request, search};
use catena_tables::workers::{self, Worker};
use catena_tables::{Cell, Column, Entries, Outcome, Page, Rows, Shapes, Stop, Stored, Vector};
use catena_values::{Equality, Keys, List, Result, Value};
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// Records with more kinds of keys than this are no table. Each row has a cell for each name.
const MOST_NAMES: usize = MOST_COLUMNS / 8;
const MOST_SHAPES: usize = 4096;

/// The names and their orders that any thread has met, each with a number.
#[derive(Default)]
struct Catalogue {
    names: Vec<String>,
    shapes: HashMap<Vec<usize>, u32>,
}

/// A key as it was last written after some other, with the comma before it and the colon after.
#[derive(Clone, Default)]
struct Expected {
    spelling: Vec<u8>,
    column: usize,
}

/// The cells of a block, and the shape of each row.
struct Part {
    pages: Vec<Page>,
    shapes: Vec<u32>,
}

struct Reader<'a> {
    catalogue: &'a Mutex<Catalogue>,
    /// At the start of a record, and after each column.
    expected: Vec<Expected>,
    columns: HashMap<String, usize>,
    known_shapes: HashMap<Vec<usize>, u32>,
    /// The columns of the last row, and the number of that shape.
    last_shape: Option<(Vec<usize>, u32)>,
    shape: Vec<usize>,
    scratch: String,
    /// About how many rows a block has.
    usual_rows: usize,
}

/// Each method gives `None` for anything but flat records, errors too. The general parser then reads the block.
impl Reader<'_> {
    fn part(&mut self, block: &Block, request: &Request, framing: Framing) -> Option<Part> {
        let text = block.short_text(request).ok()?;
        let (mut scanner, mut part) = (Scanner { text, at: 0 }, Part { pages: Vec::new(), shapes: Vec::new() });
        if framing.layout == Layout::Items {
            let is_first_block = block.position(0) == framing.start;
            while next_item(&mut scanner, is_first_block && part.shapes.is_empty(), block.is_last).ok()?.is_some() {
                self.record(&mut scanner, &mut part)?;
            }
        } else {
            for end in memchr::memchr_iter(framing.newline, text.as_bytes()).chain([text.len()]) {
                scanner.text = &text[..end];
                if scanner.peek().is_some() {
                    self.record(&mut scanner, &mut part)?;
                    scanner.require_end().ok()?;
                }
                scanner.at = end + 1;
            }
        }
        for page in &mut part.pages {
            pad(page, part.shapes.len());
            page.shrink();
        }
        self.usual_rows = part.shapes.len() + part.shapes.len() / 16;
        Some(part)
    }

    fn record(&mut self, scanner: &mut Scanner, part: &mut Part) -> Option<()> {
        scanner.take(b'{').then_some(())?;
        self.shape.clear();
        while let Some(column) = self.next_column(scanner)? {
            if column >= part.pages.len() {
                part.pages.resize_with(column + 1, || Page::with_room(self.usual_rows));
            }
            let page = &mut part.pages[column];
            pad(page, part.shapes.len());
            // The key is repeated.
            (page.len() == part.shapes.len()).then_some(())?;
            match scanner.peek()? {
                b'"' => {
                    scanner.at += 1;
                    page.push(Cell::Text(scanner.string(&mut self.scratch).ok()?));
                }
                b'0'..=b'9' | b'-' => _ = page.push_value(&scanner.number().ok()?),
                _ => _ = page.push_value(&scanner.word().ok()?),
            }
            self.shape.push(column);
        }
        part.shapes.push(self.shape_number()?);
        Some(())
    }

    /// Reads up to the next value and gives its column, or takes the closing brace.
    #[inline(always)]
    fn next_column(&mut self, scanner: &mut Scanner) -> Option<Option<usize>> {
        let (place, start) = (self.shape.last().map_or(0, |last| last + 1), scanner.at);
        let Expected { spelling, column } = &self.expected[place];
        if !spelling.is_empty() && search::starts_with(scanner.rest(), spelling) {
            scanner.at += spelling.len();
            return Some(Some(*column));
        } else if scanner.take(b'}') {
            return Some(None);
        }
        ((place == 0 || scanner.take(b',')) && scanner.take(b'"')).then_some(())?;
        let name = scanner.string(&mut self.scratch).ok()?;
        let column = match self.columns.get(name) {
            Some(column) => *column,
            None => *self.columns.entry(name.into()).or_insert(column_in(self.catalogue, name)?),
        };
        scanner.take(b':').then_some(())?;
        self.expected[place].spelling.clear();
        self.expected[place].spelling.extend(&scanner.text.as_bytes()[start..scanner.at]);
        self.expected[place].column = column;
        Some(Some(column))
    }

    fn shape_number(&mut self) -> Option<u32> {
        if let Some((_, number)) = self.last_shape.as_ref().filter(|(shape, _)| *shape == self.shape) {
            return Some(*number);
        } else if !self.known_shapes.contains_key(&self.shape) {
            let shapes = &mut self.catalogue.lock().ok()?.shapes;
            let next = Some(shapes.len()).filter(|count| *count < MOST_SHAPES)? as u32;
            self.known_shapes.insert(self.shape.clone(), *shapes.entry(self.shape.clone()).or_insert(next));
        }
        Some(self.last_shape.insert((self.shape.clone(), self.known_shapes[&self.shape])).1)
    }
}

fn column_in(catalogue: &Mutex<Catalogue>, name: &str) -> Option<usize> {
    let names = &mut catalogue.lock().ok()?.names;
    if !names.iter().any(|known| known == name) && names.len() < MOST_NAMES {
        names.push(name.into());
    }
    names.iter().position(|known| known == name)
}

#[inline(always)]
fn pad(page: &mut Page, rows: usize) {
    while page.len() < rows {
        page.push(Cell::Null);
    }
}

/// How the records lie in the blocks.
#[derive(Clone, Copy)]
struct Framing {
    layout: Layout,
    newline: u8,
    start: Position,
}

/// The parts so far, as columns.
struct Table {
    columns: Vec<Arc<Stored>>,
    shapes: Arc<Stored>,
    /// The number of rows in each part.
    sizes: Vec<usize>,
}

impl Table {
    fn add(&mut self, Part { mut pages, shapes }: Part) -> Outcome<()> {
        let nulls = |rows: usize| {
            let mut page = Page::default();
            pad(&mut page, rows);
            page
        };
        while self.columns.len() < pages.len() {
            let column = Stored::new();
            self.sizes.iter().try_for_each(|rows| column.push(nulls(*rows)))?;
            self.columns.push(column);
        }
        pages.resize_with(self.columns.len(), || nulls(shapes.len()));
        self.columns.iter().zip(pages).try_for_each(|(column, page)| column.push(page))?;
        self.sizes.push(shapes.len());
        self.shapes.push(Page::Lanes(shapes))
    }

    fn finish(self, catalogue: Catalogue) -> Result<Value> {
        let keys_of = |columns: &[usize]| -> Result<Keys> {
            let mut keys = Keys::default();
            for column in columns {
                keys.add(&catalogue.names[*column].as_str().into(), Equality::STRICT)?;
            }
            keys.mark_as_headers();
            Ok(keys)
        };
        let mut shapes: Vec<_> = catalogue.shapes.iter().collect();
        shapes.sort_by_key(|(_, number)| **number);
        let (lanes, all): (usize, Vec<_>) = (self.sizes.iter().sum(), (0..catalogue.names.len()).collect());
        let order = if let [(only, _)] = shapes[..] { only } else { &all };
        let field = |column: &usize| match self.columns.get(*column) {
            Some(stored) => Vector::Column(stored.clone().into()),
            None => Vector::Same(Value::NULL),
        };
        let keys = shapes.iter().map(|(columns, _)| keys_of(columns)).collect::<Result<Vec<_>>>()?;
        let shapes = (keys.len() > 1).then(|| Shapes { keys, numbers: Column::from(self.shapes.clone()) });
        let rows = Rows::new(lanes, keys_of(order)?, order.iter().map(field).collect()).with_shapes(shapes);
        Ok(Vector::from(Entries::list(lanes, rows.into())).value(0)?)
    }
}

/// The flat records at the start of an input as a deferred list, and if anything else follows them, what `parse`
/// makes of the further blocks that have been taken.
pub fn read(
    blocks: &mut Blocks,
    layout: Layout,
    parse: &dyn Fn(&[Block]) -> Result<List>,
) -> Result<(Value, Option<List>)> {
    let (request, framing) = (blocks.request, Framing { layout, newline: blocks.newline, start: blocks.start() });
    let (catalogue, has_met_other) = (Mutex::default(), AtomicBool::new(false));
    let new_reader = || -> Worker<'_, Block, (Option<Part>, Block)> {
        let (columns, known_shapes, last_shape, shape, scratch) = Default::default();
        let expected = vec![Expected::default(); MOST_NAMES + 1];
        let mut reader = Reader {
            catalogue: &catalogue,
            expected,
            columns,
            known_shapes,
            last_shape,
            shape,
            scratch,
            usual_rows: 0,
        };
        Box::new(move |block| Ok((reader.part(&block, request, framing), block)))
    };
    let (mut table, mut others) = (Table { columns: Vec::new(), shapes: Stored::new(), sizes: Vec::new() }, Vec::new());
    let mut take = |(part, block)| match part {
        Some(part) if others.is_empty() => table.add(part),
        _ => {
            has_met_other.store(true, Relaxed);
            others.push(block);
            Ok::<(), Stop>(())
        }
    };
    let cut = layout.cut(blocks.newline);
    let mut jobs = blocks.jobs(&cut);
    let mut jobs = std::iter::from_fn(|| if has_met_other.load(Relaxed) { None } else { jobs.next() });
    let outcome = workers::with_workers(&mut jobs, &new_reader, &mut take);
    // A flaw in one of those blocks comes before a failure to read later ones.
    let others = (!others.is_empty()).then(|| parse(&others)).transpose()?;
    outcome?;
    Ok((table.finish(catalogue.into_inner().unwrap_or_else(PoisonError::into_inner))?, others))
}
