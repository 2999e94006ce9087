//! Inputs that hold JSON: one value in all, or one on each line.

use super::column;
use super::dialect::Lenient;
use super::parser::Parser;
use crate::blocks::{Block, Blocks};
use catena_core::{Fault, List, Result, Value};
use std::ops::Range;

/// The one value of an input.
pub fn read_document(mut blocks: Blocks) -> Result<Value> {
    let block = blocks.whole()?;
    parse_part(&mut Parser::default(), &block, 0..block.text.len())
}

/// A list of the value on each line that is not blank.
pub fn read_lines(blocks: Blocks) -> Result<Value> {
    let (mut parser, mut values) = (Parser::default(), List::new());
    blocks.for_each(|block| {
        let (bytes, mut start) = (block.text.as_bytes(), 0);
        for end in memchr::memchr_iter(b'\n', bytes).chain([bytes.len()]) {
            if !bytes[start..end].iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\r')) {
                let value = parse_part(&mut parser, block, start..end)?;
                values.push(value).map_err(|fault| block.locate(start, fault))?;
            }
            start = end + 1;
        }
        Ok(bytes.len())
    })?;
    Ok(values.into())
}

#[inline]
fn parse_part(parser: &mut Parser, block: &Block, part: Range<usize>) -> Result<Value> {
    let text = &block.text[part.clone()];
    parser.parse(text, Lenient).map_err(|(at, fault)| {
        if fault.as_limit().is_some() {
            return fault;
        }
        block.locate(part.start + at, Fault::new(format!("invalid JSON at column {}: {fault}", column(text, at))))
    })
}
