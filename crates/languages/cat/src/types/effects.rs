//! Works out from a written type what its word does with the functions that it is given.
//!
//! A word makes the functions that it leaves, and those that it hands to its operands, as `b` and `y` do. An operand
//! is built into those with which it shares a row; failing that, into those that are left. It is run if it is built
//! into none, or if the word ends on the row that the operand ends on.

use super::graph::{Id, Node, Nodes};
use foldhash::{HashMap, HashSet};

/// A function type as it is written.
pub(super) struct Outline {
    /// Of the input and of the output.
    pub rows: [Id; 2],
    pub is_rowless: bool,
    pub inputs: Vec<Id>,
    pub outputs: Vec<Id>,
    pub effect: Id,
}

/// Passes the mark of each function operand on to the word, or to what is built from it.
pub(super) fn connect(nodes: &mut Nodes, outlines: &HashMap<Id, Outline>, word: &Outline) {
    let given: HashSet<Id> = word.inputs.iter().copied().collect();
    let operands: Vec<_> = given.iter().filter_map(|id| outlines.get(id)).collect();
    if operands.is_empty() {
        return;
    }
    let made = |id: &Id| outlines.get(id).filter(|_| !given.contains(id));
    let left: Vec<_> = word.outputs.iter().filter_map(made).collect();
    let handed = operands.iter().flat_map(|operand| &operand.inputs).filter_map(made);

    // Marks go by way of one effect for each row, so that the work is linear.
    let mut by_row = HashMap::default();
    for function in handed.chain(left.iter().copied()) {
        for row in function.rows {
            let of_row = *by_row.entry(row).or_insert_with(|| nodes.add(Node::Pure));
            nodes.pass_mark(of_row, function.effect);
        }
    }
    let of_unrelated = if left.is_empty() { word.effect } else { nodes.add(Node::Pure) };
    left.iter().for_each(|function| nodes.pass_mark(of_unrelated, function.effect));

    for operand in operands {
        // An operand that is written `~>` says nothing of the function given, so the other arrows stand as written.
        if nodes[operand.effect] == Node::Marked {
            continue;
        }
        let mut targets: Vec<Id> = operand.rows.iter().filter_map(|row| by_row.get(row).copied()).collect();
        if operand.rows[1] == word.rows[1] {
            targets.push(word.effect);
        } else if targets.is_empty() {
            targets.push(of_unrelated);
        }
        targets.into_iter().for_each(|target| nodes.pass_mark(operand.effect, target));
    }
}
