//! Code as text, for those who work on the engine.

use super::{Code, Name, Truth};
use crate::Word;
use std::fmt::{self, Debug, Formatter, Write};

impl Code {
    /// A heading, and a line for each instruction.
    pub fn listing(&self) -> String {
        let form = if self.plain().is_some() { "plain" } else { "optimised" };
        let mut text = format!("{form} {self:?}\n");
        for (pc, op) in self.ops.iter().enumerate() {
            let _ = writeln!(text, "{pc:5}  {op:?}");
        }
        text
    }
}

impl Debug for Code {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let nameless = if self.is_template { "(template)" } else { "(no name)" };
        formatter.write_str(self.name.as_deref().unwrap_or(nameless))
    }
}

impl Debug for Word {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(if self.name.is_empty() { "(step)" } else { self.name })
    }
}

impl Debug for Name {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl Debug for Truth {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("_")
    }
}
