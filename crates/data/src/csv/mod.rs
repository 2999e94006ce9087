//! Tables with a header, as lists of records that share one key table.

mod cells;
mod column;

use crate::blocks::{Block, Blocks};
use catena_core::fault::shortened;
use catena_core::{Equality, Fault, Keys, List, Record, Result, Value, memory};
use cells::{Cell, Rows};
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
    scratch: String,
}

impl Table {
    /// Adds the whole rows of a block, and says how many bytes they took.
    fn add_block(&mut self, block: &Block) -> Result<usize> {
        memory::ensure(self.columns.iter().map(Column::footprint).sum())?;
        let (mut rows, mut cells) = (Rows::new(block), Vec::new());
        while rows.next_into(&mut cells)? {
            let added = if self.columns.is_empty() { self.set_header(&cells) } else { self.add_row(&cells) };
            added.map_err(|fault| block.locate(rows.start(), fault))?;
        }
        Ok(rows.start())
    }

    fn set_header(&mut self, cells: &[Cell]) -> Result<()> {
        memory::ensure(cells.len() * size_of::<Column>())?;
        for cell in cells {
            let name = cell.text(&mut self.scratch);
            let (slot, is_new) = self.keys.add(&name.into(), Equality::STRICT)?;
            if !is_new {
                let name = if name.is_empty() { "an empty name".into() } else { format!("`{}`", shortened(name)) };
                let (first, second) = (slot + 1, self.columns.len() + 1);
                return Err(Fault::new(format!("the header repeats {name}, in columns {first} and {second}")));
            }
            self.columns.push(Column::default());
        }
        Ok(())
    }

    #[inline]
    fn add_row(&mut self, cells: &[Cell]) -> Result<()> {
        let (count, width) = (cells.len(), self.columns.len());
        if count != width {
            let plural = if count == 1 { "" } else { "s" };
            return Err(Fault::new(format!("the row has {count} cell{plural}, but the header has {width}")));
        }
        let values =
            self.columns.iter_mut().zip(cells).map(|(column, cell)| column.value(cell.text(&mut self.scratch)));
        self.records.push(Record::from_values(self.keys.clone(), values).into())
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
