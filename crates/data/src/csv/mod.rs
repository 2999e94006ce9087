//! Tables with a header, as lists of records that share one key table.

mod cells;
mod column;

use crate::blocks::{Block, Blocks};
use catena_core::fault::shortened;
use catena_core::{Equality, Fault, Keys, List, Record, Result, Value, memory};
use cells::Cells;
use column::Column;

/// The rows of a CSV input.
pub fn read(blocks: Blocks) -> Result<Value> {
    let mut table = Table::default();
    blocks.for_each(|block| table.add_block(block))?;
    table.finish()
}

#[derive(Default)]
struct Table {
    keys: Keys,
    /// Empty until the header has been read.
    columns: Vec<Column>,
    records: List,
    /// The values so far of the current row, which may have begun in an earlier block.
    row: Vec<Value>,
    scratch: String,
}

impl Table {
    /// Adds the whole cells of a block, and says how many bytes they took.
    fn add_block(&mut self, block: &Block) -> Result<usize> {
        memory::ensure(size_of_val(&*self.row) + self.columns.iter().map(Column::footprint).sum::<usize>())?;
        let mut cells = Cells::new(block);
        while !self.row.is_empty() || cells.find_row() {
            loop {
                let Some(cell) = cells.next_cell()? else { return Ok(cells.used()) };
                let text = cell.text(&mut self.scratch);
                let column = self.columns.get_mut(self.row.len());
                self.row.push(if let Some(column) = column { column.value(text) } else { text.into() });
                if cell.ends_row {
                    break;
                }
            }
            self.end_row().map_err(|fault| block.line(cells.used()).earlier(self.breaks_in_row()).locate(fault))?;
        }
        Ok(cells.used())
    }

    #[inline(always)]
    fn end_row(&mut self) -> Result<()> {
        let (count, width) = (self.row.len(), self.columns.len());
        if count == width {
            return self.records.push(Record::from_values(self.keys.clone(), self.row.drain(..)).into());
        } else if width == 0 {
            return self.end_header();
        }
        let plural = if count == 1 { "" } else { "s" };
        Err(Fault::new(format!("the row has {count} cell{plural}, but the header has {width}")))
    }

    fn end_header(&mut self) -> Result<()> {
        memory::ensure(self.row.len() * size_of::<Column>())?;
        for name in &self.row {
            if let (slot, false) = self.keys.add(name, Equality::STRICT)? {
                let name = name.as_str().unwrap_or_default();
                let name = if name.is_empty() { "an empty name".into() } else { format!("`{}`", shortened(name)) };
                let (first, second) = (slot + 1, self.columns.len() + 1);
                return Err(Fault::new(format!("the header repeats {name}, in columns {first} and {second}")));
            }
            self.columns.push(Column::default());
        }
        self.row.clear();
        Ok(())
    }

    fn breaks_in_row(&self) -> usize {
        self.row.iter().filter_map(Value::as_str).map(|text| text.matches('\n').count()).sum()
    }

    fn finish(mut self) -> Result<Value> {
        let records = self.records.as_mut_slice()?;
        for (slot, column) in self.columns.iter_mut().enumerate() {
            let rows = records.iter_mut().filter_map(Value::as_record_mut);
            column.settle(rows.map(|row| &mut row.values_mut()[slot]))?;
        }
        Ok(self.records.into())
    }
}
