//! Tables whose cells stand between commas, semicolons, tabs or the like.

mod cells;
mod sniffing;

use crate::Request;
use crate::blocks::{Block, Blocks};
use crate::parallel::{self, BlockParser};
use crate::request::{Event, Listener};
use crate::table::{Findings, Judging, Rows, Typing};
use catena_values::{List, Result, Value, Warning};
use cells::{Cells, Dialect};

struct Parser<'a> {
    request: &'a Request,
    dialect: Dialect,
    rows: Rows<'a>,
}

impl Parser<'_> {
    /// Gives each row of a block to `take`, with the position at which it starts.
    #[inline(always)]
    fn visit(&mut self, block: &Block, mut take: impl FnMut(&mut Rows, Value, usize) -> Result<()>) -> Result<()> {
        let mut cells = Cells::new(block.text(self.request)?, self.dialect);
        while cells.find_row() {
            let start = cells.at;
            let line = &|| block.position(start).line;
            let read = cells.read_row(
                #[inline(always)]
                |cell| self.rows.add_cell(cell, line),
            );
            read.map_err(|flaw| self.request.fault(block.position(cells.at).line, flaw))?;
            if let Some(row) = self.rows.end_row(line)? {
                take(&mut self.rows, row, start)?;
            }
        }
        Ok(())
    }
}

impl BlockParser for Parser<'_> {
    type Notes = Findings;

    fn parse(&mut self, block: &Block, records: &mut List) -> Result<()> {
        self.visit(block, |_, row, _| records.push(row))
    }

    fn notes(self) -> Findings {
        self.rows.findings
    }
}

/// All the rows.
pub fn read(blocks: &mut Blocks, warnings: &mut Vec<Warning>) -> Result<List> {
    let (request, (dialect, header)) = (blocks.request, sniffing::start(blocks, warnings)?);
    let new_parser = || Parser { request, dialect, rows: Rows::new(request, &header) };
    let (mut rows, findings) = parallel::read(blocks, &|bytes| dialect.cut(bytes), new_parser)?;
    if let Some(findings) = findings.into_iter().reduce(Findings::merged) {
        let mut typing = Typing::new(request, &header, dialect.delimiter, Judging::ByColumn);
        typing.apply(&findings, rows.as_mut_slice()?)?;
        warnings.extend(findings.warning(request).into_iter().chain(typing.warnings));
    }
    Ok(rows)
}

/// Each row, with its cells judged one by one.
pub fn each(blocks: &mut Blocks, listener: Listener<'_>) -> Result<()> {
    let mut warnings = Vec::new();
    let (request, (dialect, header)) = (blocks.request, sniffing::start(blocks, &mut warnings)?);
    for warning in warnings {
        listener(Event::Warning(warning))?;
    }
    let mut parser = Parser { request, dialect, rows: Rows::new(request, &header) };
    parser.rows.forget_types();
    let (mut typing, mut has_warned) = (Typing::new(request, &header, dialect.delimiter, Judging::ByRow), false);
    blocks.for_each(&|bytes| dialect.cut(bytes), listener, |block, listener| {
        parser.visit(block, |rows, mut row, at| {
            typing.apply(&rows.findings, std::slice::from_mut(&mut row))?;
            rows.forget_types();
            let short_row = if has_warned { None } else { rows.findings.warning(request) };
            has_warned |= short_row.is_some();
            for warning in typing.warnings.drain(..).chain(short_row) {
                listener(Event::Warning(warning))?;
            }
            listener(Event::Record(row, block.position(at).line))
        })
    })
}
