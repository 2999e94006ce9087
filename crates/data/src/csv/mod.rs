//! Tables whose cells stand between commas, semicolons, tabs or the like.

mod cells;
mod columns;
mod sniffing;
mod splitting;

use crate::Request;
use crate::blocks::{Block, Blocks, MOST_COLUMNS};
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

impl BlockParser for Parser<'_> {
    type Notes = Findings;

    fn parse(&mut self, block: &Block, records: &mut List) -> Result<()> {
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
                records.push(row)?;
            }
        }
        Ok(())
    }

    fn notes(self) -> Findings {
        self.rows.findings
    }
}

/// All the rows.
pub fn read(blocks: &mut Blocks, warnings: &mut Vec<Warning>) -> Result<Value> {
    let (request, (dialect, header)) = (blocks.request, sniffing::start(blocks, warnings)?);
    if blocks.suits_columns() && (1..=MOST_COLUMNS).contains(&header.names.len()) {
        return columns::read(blocks, dialect, &header, warnings);
    }
    let new_parser = || Parser { request, dialect, rows: Rows::new(request, &header) };
    let (mut rows, findings) = parallel::read(blocks, &|bytes| dialect.cut(bytes), new_parser)?;
    if let Some(findings) = findings.into_iter().reduce(Findings::merged) {
        let mut typing = Typing::new(request, &header, dialect.delimiter, Judging::ByColumn);
        typing.apply(&findings, rows.as_mut_slice()?)?;
        warnings.extend(findings.warning(request).into_iter().chain(typing.warnings));
    }
    Ok(rows.into())
}

/// Each row, with its cells judged one by one.
pub fn each(blocks: &mut Blocks, listener: Listener<'_>) -> Result<()> {
    let mut warnings = Vec::new();
    let (request, (dialect, header)) = (blocks.request, sniffing::start(blocks, &mut warnings)?);
    for warning in warnings {
        listener(Event::Warning(warning))?;
    }
    let mut rows = Rows::new(request, &header);
    rows.forget_types();
    let (mut typing, mut has_warned) = (Typing::new(request, &header, dialect.delimiter, Judging::ByRow), false);
    blocks.for_each(&|bytes| dialect.cut(bytes), listener, |block, listener| {
        let mut cells = Cells::new(block.text(request)?, dialect);
        while cells.find_row() {
            let (start, mark) = (cells.at, typing.settled_mark());
            let line = &|| block.position(start).line;
            // Few rows have a cell that takes more than a look.
            let mut needs_judging = false;
            let read = cells.read_row(|cell| needs_judging |= !rows.add_lone_cell(cell, mark, line));
            read.map_err(|flaw| request.fault(block.position(cells.at).line, flaw))?;
            let mut row = rows.end_row(line)?;
            if needs_judging {
                typing.apply(&rows.findings, row.as_mut_slice())?;
                rows.forget_types();
            }
            let Some(row) = row else { continue };
            let short_row = if has_warned { None } else { rows.findings.warning(request) };
            has_warned |= short_row.is_some();
            for warning in typing.warnings.drain(..).chain(short_row) {
                listener(Event::Warning(warning))?;
            }
            listener(Event::Record(row, line()))?;
        }
        Ok(())
    })
}
