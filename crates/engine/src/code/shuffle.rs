//! Rearrangements of the top of the stack.

/// Takes some values and gives back a choice of them, in any order and with any repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shuffle {
    takes: u8,
    gives: u8,
    /// For each result, deepest first, the operand that it is. The deepest operand is 0.
    order: [u8; Shuffle::MAX],
}

impl Shuffle {
    /// The most operands, and the most results.
    pub const MAX: usize = 8;

    pub(crate) const NONE: Shuffle = Shuffle::new("", "");
    /// `a → a a`
    pub const DUP: Shuffle = Shuffle::new("a", "aa");
    /// `a b → b a`
    pub const SWAP: Shuffle = Shuffle::new("ab", "ba");
    pub(crate) const DROP: Shuffle = Shuffle::new("a", "");

    /// The shuffle from `before`, which is the start of the alphabet, to `after`.
    pub const fn new(before: &str, after: &str) -> Shuffle {
        assert!(before.len() <= Shuffle::MAX);
        let (mut order, mut result) = ([0; Shuffle::MAX], 0);
        while result < after.len() {
            order[result] = after.as_bytes()[result] - b'a';
            assert!((order[result] as usize) < before.len());
            result += 1;
        }
        Shuffle { takes: before.len() as u8, gives: after.len() as u8, order }
    }

    /// How many values it takes.
    #[inline]
    pub fn takes(&self) -> usize {
        self.takes.into()
    }

    /// For each result, deepest first, the operand that it is.
    #[inline]
    pub fn order(&self) -> &[u8] {
        &self.order[..self.gives.into()]
    }

    /// If it only pushes copies, how many values lie above each when its turn comes.
    pub(crate) fn as_picks(&self) -> Option<impl Iterator<Item = u32>> {
        let (kept, copies) = self.order().split_at_checked(self.takes())?;
        // The first copy must be of the deepest operand, so that it alone can fail.
        if !kept.iter().copied().eq(0..self.takes) || copies.first() != Some(&0) {
            return None;
        }
        Some(copies.iter().zip(self.takes..).map(|(operand, depth)| u32::from(depth - 1 - operand)))
    }

    /// Does the shuffle on the end of a vector that is long enough.
    pub fn apply<T: Clone>(&self, items: &mut Vec<T>) {
        let operands = items.split_off(items.len() - self.takes());
        items.extend(self.order().iter().map(|operand| operands[usize::from(*operand)].clone()));
    }

    /// This shuffle and then the next as one, if that is not too wide.
    pub(crate) fn then(&self, next: &Shuffle) -> Option<Shuffle> {
        let takes = self.takes() + next.takes().saturating_sub(self.order().len());
        let mut results: Vec<u8> = (0..takes as u8).collect();
        self.apply(&mut results);
        next.apply(&mut results);
        let mut order = [0; Shuffle::MAX];
        order.get_mut(..results.len())?.copy_from_slice(&results);
        (takes <= Shuffle::MAX).then_some(Shuffle { takes: takes as u8, gives: results.len() as u8, order })
    }
}
