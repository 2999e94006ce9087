//! How a word is done for many lanes at once.

use super::{Action, Body};
use crate::Batch;
use catena_tables::Outcome;

/// Does to the vectors on a batch's stack just what the word would do in each lane, or else gives up.
pub type Kernel = fn(&mut Batch<'_>) -> Outcome<()>;

/// The operands of a word that makes one result of them, has no effect, and so may be called for each lane in any order.
#[derive(Clone, Copy)]
pub enum Lanewise {
    /// So many. Any machine gives the same result.
    Takes(usize),
    /// One if the top one is a list, and else two.
    ListOrPair,
    /// So many. Only its own machine can do it, as it compiles code or asks for the time or its zone.
    NeedsMachine(usize),
}

impl Body {
    /// Gives it a kernel, for use in code that runs as a batch.
    pub const fn kernel(mut self, kernel: Kernel) -> Body {
        self.kernel = Some(kernel);
        self
    }

    /// The same for a word that also starts a batch, whenever the first of its so many operands is a table.
    pub const fn on_tables(mut self, operands: u8, kernel: Kernel) -> Body {
        self.table_operands = operands;
        self.kernel(kernel)
    }

    /// Promises that the word has no effect. One that takes neither a machine nor a context need not say so.
    pub const fn lanewise(mut self, lanewise: Lanewise) -> Body {
        self.lanewise = Some(lanewise);
        self
    }

    pub(crate) fn as_lanewise(&self) -> Option<Lanewise> {
        let is_native = matches!(self.action, Action::Native(_));
        let direct = self.direct.filter(|direct| is_native && direct.gives == 1 && !direct.has_context);
        self.lanewise.or(direct.map(|direct| Lanewise::Takes(direct.takes)))
    }
}
