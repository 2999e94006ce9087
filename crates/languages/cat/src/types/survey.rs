//! Finds the definitions that must be inferred for a piece of code.

use crate::syntax::{Block, DefinitionId, Kind, Library};
use catena_values::Result;
use catena_values::limits::Pace;
use std::collections::BTreeSet;

/// What a block uses, itself or through its local definitions. Those with a declared type are left out.
#[derive(Default)]
pub(super) struct Survey {
    pub terms: usize,
    pub locals: BTreeSet<DefinitionId>,
    /// These all begin before the block does.
    pub outer: Vec<DefinitionId>,
}

impl Survey {
    /// `owner` is the definition whose body the block is.
    pub fn of(library: &Library, block: &Block, owner: Option<DefinitionId>, pace: &mut Pace) -> Result<Survey> {
        let inside = owner.map_or(0..0, |id| id + 1..library.definitions[id].ended);
        let (mut survey, mut pending) = (Survey::default(), vec![block]);
        while let Some(block) = pending.pop() {
            survey.terms += block.parameters.len() + block.terms.len();
            for term in &block.terms {
                pace.tick()?;
                match term.kind {
                    Kind::Function(ref inner) => pending.push(inner),
                    Kind::Defined(id) if Some(id) == owner || library.definitions[id].declared.is_some() => {}
                    Kind::Defined(id) if !inside.contains(&id) => survey.outer.push(id),
                    Kind::Defined(id) if survey.locals.insert(id) => {
                        pending.extend(library.definitions[id].body.as_deref())
                    }
                    _ => {}
                }
            }
        }
        Ok(survey)
    }
}
