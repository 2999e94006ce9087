//! Compares a declared type with the body of its definition.

use super::graph::{Id, Node};
use super::inference::Inference;
use super::notation::Writer;
use super::{Failure, Outcome, Signature};
use crate::syntax::{Block, DefinitionId};

/// Two types that do not unify, in normal form.
pub(super) struct Contradiction {
    pub declared: String,
    pub inferred: String,
}

impl Inference<'_> {
    /// Fails if the body has no type, which contradicts nothing.
    pub fn contradiction(
        &mut self,
        signature: &Signature,
        body: &Block,
        id: DefinitionId,
    ) -> Outcome<Option<Contradiction>> {
        match self.follow_declaration(signature, body, id) {
            Err(Failure::Clash { .. } | Failure::Untyped(_)) => {}
            stands => return stands.map(|()| None),
        }
        // A failed unification leaves its types half bound, so it is given copies.
        let inferred = self.block(body, Some(id))?;
        let scheme = self.graph.generalise(inferred, Vec::new())?;
        let (wanted, found) = (self.graph.copy(&signature.template, &[])?, self.graph.instantiate(&scheme)?);
        match self.graph.unify(wanted, found) {
            Err(Failure::Clash { .. }) => {}
            agrees => return agrees.map(|()| None),
        }
        let declared = self.graph.copy(&signature.template, &[])?;
        let declared = Writer::default().brief(&mut self.graph, declared)?;
        Ok(Some(Contradiction { declared, inferred: Writer::default().brief(&mut self.graph, inferred)? }))
    }

    /// Infers the body from the declared input, and unifies the result with the declared output.
    fn follow_declaration(&mut self, signature: &Signature, body: &Block, id: DefinitionId) -> Outcome<()> {
        let first = self.graph.copy(&signature.template, &[])?;
        let declared = self.graph.function(first)?;
        for operand in &signature.rowless_operands {
            self.generalise_row(first + operand)?;
        }
        let inferred = self.block_on(declared.input, body, Some(id))?;
        self.graph.unify(declared.output, inferred.output)
    }

    /// Makes a function type a scheme over its row alone.
    fn generalise_row(&mut self, operand: Id) -> Outcome<()> {
        let function = self.graph.function(operand)?;
        let mut items = self.graph.nodes.items(function.input);
        items.extend(self.graph.nodes.items(function.output));
        // The scheme takes the operand's node, so it must not be made from that node.
        let original = self.graph.nodes.add(Node::Function(function));
        let scheme = self.graph.generalise(original, items)?;
        self.graph.nodes[operand] = self.graph.schemes.node(scheme);
        Ok(())
    }
}
