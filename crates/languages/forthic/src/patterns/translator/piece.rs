//! Translated parts of a pattern, and the ways to combine them.

/// The fewest and the most characters that something can match.
#[derive(Clone, Copy, Default)]
pub(crate) struct Width {
    least: u32,
    most: u32,
}

impl Width {
    pub const ZERO: Width = Width { least: 0, most: 0 };
    pub const ONE: Width = Width { least: 1, most: 1 };

    pub fn is_fixed(self) -> bool {
        self.least == self.most
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

#[derive(Default)]
pub(super) struct Piece {
    pub text: String,
    pub width: Width,
}

impl Piece {
    pub fn new(text: impl Into<String>, width: Width) -> Piece {
        Piece { text: text.into(), width }
    }

    pub fn then(self, next: Piece) -> Piece {
        let (a, b) = (self.width, next.width);
        let width = Width { least: a.least.saturating_add(b.least), most: a.most.saturating_add(b.most) };
        Piece::new(self.text + &next.text, width)
    }

    pub fn or(self, other: Piece) -> Piece {
        let (a, b) = (self.width, other.width);
        Piece::new(self.text + "|" + &other.text, Width { least: a.least.min(b.least), most: a.most.max(b.most) })
    }

    /// The piece between `opening` and a closing bracket.
    pub fn inside(self, opening: &str) -> Piece {
        Piece::new(format!("{opening}{})", self.text), self.width)
    }

    /// Repeats a piece that is one character or is in brackets.
    pub fn repeated(self, least: u32, most: Option<u32>, greed: Greed) -> Piece {
        let Piece { text, width } = self;
        let count = format!("{{{least},{}}}", most.map(|most| most.to_string()).unwrap_or_default());
        let laziness = if greed == Greed::Lazy { "?" } else { "" };
        let text = match (width.least, width.most) {
            // The library drops the groups in what is never tried, and so renumbers the rest.
            _ if most == Some(0) => format!("(?:(?!){text}|)"),
            // It also refuses to repeat an assertion, which once would do as well as often.
            (_, 0) if least > 0 => text,
            (_, 0) if greed == Greed::Lazy => format!("(?:|{text})"),
            (_, 0) => format!("(?:{text}|)"),
            // Python ends a loop after an empty round. So does the backtracking matcher, which a look-ahead calls for.
            (0, _) if most != Some(1) => format!("(?:{text}(?=)){count}{laziness}"),
            _ => format!("{text}{count}{laziness}"),
        };
        let most = width.most.saturating_mul(most.unwrap_or(u32::MAX));
        let repeated = Piece::new(text, Width { least: width.least.saturating_mul(least), most });
        if greed == Greed::Possessive { repeated.inside("(?>") } else { repeated }
    }
}
