//! Inputs that hold JSON: one value in all, or one on each line.

use super::dialect::{Exact, Lenient, Strict};
use super::parser::Parser;
use super::scanner::Scanner;
use crate::blocks::{Block, Blocks, Position};
use crate::parallel::{self, BlockParser};
use crate::request::{Event, Listener};
use crate::{Format, Request, search};
use catena_values::{Fault, List, Result, Value};

/// How the values of an input lie in it.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Lines,
    /// The items of one array, whose opening bracket has been taken.
    Items,
    Whole,
}

/// A first line longer than this is taken for a whole document.
const LONGEST_SNIFFED: usize = 1 << 20;

impl Layout {
    /// `None` if the input is not JSON.
    pub fn of(blocks: &mut Blocks) -> Result<Option<Layout>> {
        let (format, newline, is_live) = (blocks.request.format, blocks.newline, blocks.is_live());
        match format {
            // A document on many lines starts with a lone bracket, whatever its file is called.
            Some(Format::JsonLines) if !matches!(blocks.first_line()?.trim_ascii(), b"[" | b"{") => {
                return Ok(Some(Layout::Lines));
            }
            Some(Format::Json | Format::JsonLines) | None => {}
            _ => return Ok(None),
        }
        // Whether the first line is a value by itself, and whether anything comes after it.
        let judge = |bytes: &[u8]| {
            let bytes = bytes.trim_ascii_start();
            let (line, rest) = bytes.split_at(memchr::memchr(newline, bytes)?);
            let is_value = str::from_utf8(line).is_ok_and(|line| super::parse(line).is_ok());
            Some((is_value, !rest.trim_ascii().is_empty()))
        };
        let is_settled = |(is_value, has_more): (bool, bool)| !is_value || has_more || (is_live && format.is_none());
        let head = blocks.peek(|bytes| bytes.len() > LONGEST_SNIFFED || judge(bytes).is_some_and(is_settled))?;
        let (start, (is_value, has_more)) = (head.trim_ascii_start(), judge(head).unwrap_or_default());
        let is_bracketed = match start {
            [b'{', ..] => true,
            // A table's first header may be in brackets too.
            [b'[', rest @ ..] => {
                !matches!(rest.first(), Some(b'A'..=b'Z' | b'a'..=b'e' | b'g'..=b'm' | b'o'..=b's' | b'u'..=b'z'))
            }
            _ => false,
        };
        let is_lone_value = is_value && (is_live || !has_more) && !start.starts_with(b"\"");
        let is_first_of_many = has_more || (is_live && format.is_none() && !start.starts_with(b"["));
        Ok(Some(match start {
            _ if format.is_none() && !is_bracketed && !is_lone_value => return Ok(None),
            _ if is_value && is_first_of_many => Layout::Lines,
            [b'[', ..] => {
                let opening = head.len() - start.len() + 1;
                blocks.skip(opening);
                Layout::Items
            }
            _ => Layout::Whole,
        }))
    }

    pub(super) fn cut(self, newline: u8) -> impl Fn(&[u8]) -> Option<usize> {
        move |bytes| match self {
            Layout::Lines => memchr::memrchr(newline, bytes).map(|end| end + 1),
            Layout::Items => last_outer_comma(bytes),
            Layout::Whole => None,
        }
    }
}

/// The position of the last comma that is in no string, array or object, unless it is the first byte.
fn last_outer_comma(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth, mut last) = (0, 0_usize, None);
    while let Some(byte) = bytes.get(at) {
        match byte {
            b'"' => loop {
                at = search::first(bytes, at + 1, |word| search::equal(word, b'"') | search::equal(word, b'\\'));
                if bytes.get(at) != Some(&b'\\') {
                    break;
                }
                at += 1;
            },
            b'[' | b'{' => depth += 1,
            b']' | b'}' if depth == 0 => break,
            b']' | b'}' => depth -= 1,
            b',' if depth == 0 && at > 0 => last = Some(at),
            _ => {}
        }
        at += 1;
    }
    last
}

struct Values<'a> {
    request: &'a Request,
    layout: Layout,
    newline: u8,
    parser: Parser,
    /// Where the items of an array begin, since every later block starts with a comma.
    start: Position,
}

impl<'a> Values<'a> {
    fn maker(blocks: &Blocks<'a>, layout: Layout) -> impl Fn() -> Values<'a> + Sync + use<'a> {
        let (request, newline, start) = (blocks.request, blocks.newline, blocks.start());
        move || Values { request, layout, newline, parser: Parser::of_input(), start }
    }

    /// Gives each value of a block to `take`, with the position at which it starts.
    fn visit(&mut self, block: &Block, mut take: impl FnMut(Value, usize) -> Result<()>) -> Result<()> {
        let (text, request, layout) = (block.text(self.request)?, self.request, self.layout);
        let located = |at: usize, fault: Fault| {
            let place = block.position(at);
            let message = format_args!("invalid JSON at column {}: {fault}", place.column);
            if fault.as_limit().is_some() { fault.clone() } else { request.fault(place.line, message) }
        };
        let mut scanner = Scanner { text, at: 0 };
        if layout == Layout::Items {
            let mut is_first = block.position(0) == self.start;
            while let Some(start) = next_item(&mut scanner, is_first, block.is_last)
                .map_err(|fault| located(scanner.at, fault).with_hint("if each line is a value, give --from jsonl"))?
            {
                take(self.value(&mut scanner).map_err(|fault| located(scanner.at, fault))?, start)?;
                is_first = false;
            }
            return Ok(());
        }
        let ends = memchr::memchr_iter(self.newline, text.as_bytes()).take_while(|_| layout == Layout::Lines);
        for end in ends.chain([text.len()]) {
            scanner.text = &text[..end];
            // Files that were joined keep their byte-order marks.
            scanner.at += if scanner.rest().starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 };
            if scanner.peek().is_some() || layout == Layout::Whole {
                let start = scanner.at;
                let value = self.value(&mut scanner).and_then(|value| scanner.require_end().map(|()| value));
                take(value.map_err(|fault| located(scanner.at, fault))?, start)?;
            }
            scanner.at = end + 1;
        }
        Ok(())
    }

    #[inline]
    fn value(&mut self, scanner: &mut Scanner) -> Result<Value> {
        match self.request.intake.exact {
            None => self.parser.value(scanner, Lenient),
            Some(exact) => self.parser.value(scanner, Exact(Strict(exact))),
        }
    }
}

/// Reads up to the next item of the outer array, and gives its position if the block has one.
pub(super) fn next_item(scanner: &mut Scanner, is_first: bool, is_last_block: bool) -> Result<Option<usize>> {
    if scanner.take(b']') {
        return scanner.require_end().map(|()| None);
    } else if scanner.peek().is_none() && !is_last_block && !is_first {
        return Ok(None);
    } else if !is_first {
        scanner.require(b',', "`,` or `]`")?;
    }
    scanner.peek();
    Ok(Some(scanner.at))
}

impl BlockParser for Values<'_> {
    type Notes = ();

    fn parse(&mut self, block: &Block, records: &mut List) -> Result<()> {
        self.visit(block, |value, _| records.push(value))
    }

    fn notes(self) {}
}

/// The value of a document, or a list of the values on the lines.
pub fn read(blocks: &mut Blocks, layout: Layout) -> Result<Value> {
    let (cut, new_parser) = (layout.cut(blocks.newline), Values::maker(blocks, layout));
    let mut values = List::new();
    if layout != Layout::Whole && blocks.suits_columns() {
        let parse = |others: &[Block]| {
            let (mut parser, mut values) = (new_parser(), List::new());
            others.iter().try_for_each(|block| parser.parse(block, &mut values)).map(|()| values)
        };
        let (table, others) = super::columns::read(blocks, layout, &parse)?;
        let Some(others) = others else { return Ok(table) };
        values = crate::table::real_rows(table)?.concat(others)?;
    }
    values.append(parallel::read(blocks, &cut, new_parser)?.0)?;
    Ok(if layout == Layout::Whole { values.pop().into() } else { values.into() })
}

/// The records are the items of a document that is an array, and any other document is one.
pub fn each(blocks: &mut Blocks, layout: Layout, listener: Listener<'_>) -> Result<()> {
    let mut values = Values::maker(blocks, layout)();
    blocks.for_each(&layout.cut(blocks.newline), listener, |block, listener| {
        values.visit(block, |value, at| listener(Event::Record(value, block.position(at).line)))
    })
}
