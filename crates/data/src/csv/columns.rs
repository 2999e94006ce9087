//! Reads delimited text into columns. Every cell is judged now, but keeps its bytes until its column is used.

use super::cells::Dialect;
use super::splitting::{Split, Splitter, cut_regular, split_any};
use crate::Request;
use crate::blocks::{Block, Blocks};
use crate::table::{Findings, Header, Judging, Numbers, Typing};
use catena_tables::workers::{self, Worker};
use catena_tables::{Column, Entries, Outcome, Page, Rows, Stored, Vector};
use catena_values::{Result, Value, Warning};
use std::sync::{Mutex, PoisonError};

/// One thread's part of the reading.
struct Reader<'a> {
    request: &'a Request,
    dialect: Dialect,
    header: &'a Header,
    splitter: Splitter,
    findings: Findings,
    /// Where the findings go in the end.
    all_findings: &'a Mutex<Vec<Findings>>,
}

impl Reader<'_> {
    fn pages(&mut self, block: &Block) -> Outcome<Vec<Page>> {
        let Reader { request, dialect, header, .. } = *self;
        let Split { mut pages, starts } =
            match self.splitter.split_regular(block.short_text(request)?, dialect, header.names.len()) {
                Some(split) => split,
                None => split_any(block, request, dialect, header, &mut self.findings)?,
            };
        for (column, page) in pages.iter_mut().enumerate() {
            self.findings.note_page(request, column, page, &|row| block.position(starts[row] as usize).line);
        }
        Ok(pages)
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        self.all_findings.lock().unwrap_or_else(PoisonError::into_inner).push(self.findings.clone());
    }
}

/// The table, as a deferred list.
pub fn read(blocks: &mut Blocks, dialect: Dialect, header: &Header, warnings: &mut Vec<Warning>) -> Result<Value> {
    let (request, all_findings) = (blocks.request, &Mutex::default());
    let new_reader = || -> Worker<'_, Block, Vec<Page>> {
        let (splitter, findings) = (Splitter::default(), Findings::new(request, header));
        let mut reader = Reader { request, dialect, header, splitter, findings, all_findings };
        Box::new(move |block| reader.pages(&block))
    };
    let written: Vec<_> = header.names.iter().map(|_| Stored::new()).collect();
    let mut store = |pages: Vec<Page>| written.iter().zip(pages).try_for_each(|(column, page)| column.push(page));
    workers::with_workers(
        &mut blocks.jobs(&|bytes| cut_regular(bytes, dialect).or_else(|| dialect.cut(bytes))),
        &new_reader,
        &mut store,
    )?;

    let all_findings = std::mem::take(&mut *all_findings.lock().unwrap_or_else(PoisonError::into_inner));
    let findings = all_findings.into_iter().fold(Findings::new(request, header), Findings::merged);
    let mut typing = Typing::new(request, header, dialect.delimiter, Judging::ByColumn);
    let (mut lanes, mut fields) = (0, Vec::new());
    for (written, mark) in written.into_iter().map(Column::from).zip(typing.marks(&findings)?) {
        lanes = written.len();
        fields.push(Vector::Column(match mark {
            Some(mark) => written.converted(Numbers(mark)),
            None => written,
        }));
    }
    warnings.extend(findings.warning(request).into_iter().chain(typing.warnings));
    let rows = match request.has_no_header {
        true => Vector::Tuples(fields.into()),
        false => Rows::new(lanes, header.keys(), fields).into(),
    };
    Ok(Vector::from(Entries::list(lanes, rows)).value(0)?)
}
