//! From the tree of a pattern to the syntax of `fancy-regex`.

use super::characters::Set;
use super::flags::Flags;
use super::syntax::{Anchor, Choice, Count, GroupKind, Node};
use catena_toolbox::regex::Found;
use std::fmt::Write;

/// A pattern in the library's syntax.
#[derive(Default)]
pub(super) struct Translation {
    pub pattern: String,
    pub groups: Vec<Group>,
}

/// One of the user's groups. The library's numbers also count groups that only the translation has.
pub(super) struct Group {
    number: usize,
    is_closed: bool,
    /// For each repeat around it, the group that holds the latest round.
    rounds: Vec<usize>,
}

impl Group {
    /// ECMAScript forgets a group at each new round of a repeat.
    pub fn text<'a>(&self, found: &Found<'a>) -> Option<&'a str> {
        let start = found.group_range(self.number)?.start;
        let is_current = |round: &usize| found.group_range(*round).is_some_and(|round| round.start <= start);
        found.group(self.number).filter(|_| self.rounds.iter().all(is_current))
    }
}

/// Whether the library's own anchors, which need no backtracking, mean in this text what ECMAScript's do.
pub(super) fn is_plain(text: &str) -> bool {
    text.is_ascii() && !text.contains('\r')
}

/// Whether the translation depends on [`is_plain`].
pub(super) fn heeds_plainness(choice: &Choice, flags: Flags) -> bool {
    let heeds = |node: &Node| match node {
        Node::Anchor(Anchor::Start | Anchor::End) => flags.has(Flags::MULTILINE),
        other => matches!(other, Node::Anchor(_)),
    };
    choice.iter().flatten().any(|node| node.contains(&heeds))
}

pub(super) fn translate(choice: &Choice, flags: Flags, is_plain: bool) -> Translation {
    let mut translator = Translator { out: Translation::default(), flags, is_plain, numbered: 0, rounds: Vec::new() };
    translator.choice(choice);
    translator.out
}

impl Node {
    fn contains(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self)
            || match self {
                Node::Group(_, choice) => choice.iter().flatten().any(|node| node.contains(test)),
                Node::Repeat(node, _) => node.contains(test),
                _ => false,
            }
    }

    fn may_be_empty(&self) -> bool {
        match self {
            Node::Character { .. } => false,
            Node::Group(GroupKind::Capturing | GroupKind::Plain, choice) => {
                choice.iter().any(|sequence| sequence.iter().all(Node::may_be_empty))
            }
            Node::Repeat(node, count) => count.least == 0 || node.may_be_empty(),
            _ => true,
        }
    }

    /// Whether it has a choice whose empty outcome may come before a longer one.
    fn may_stop_short(&self) -> bool {
        match self {
            Node::Group(_, choice) => choice.iter().rev().skip(1).any(|nodes| nodes.iter().all(Node::may_be_empty)),
            Node::Repeat(_, count) => count.is_lazy && count.least == 0,
            _ => false,
        }
    }

    fn is_always_empty(&self) -> bool {
        match self {
            Node::Character { .. } | Node::Reference(_) => false,
            Node::Group(GroupKind::Capturing | GroupKind::Plain, choice) => {
                choice.iter().flatten().all(Node::is_always_empty)
            }
            Node::Repeat(node, count) => count.most == Some(0) || node.is_always_empty(),
            _ => true,
        }
    }
}

struct Translator {
    out: Translation,
    flags: Flags,
    is_plain: bool,
    numbered: usize,
    rounds: Vec<usize>,
}

impl Translator {
    fn write(&mut self, piece: impl std::fmt::Display) {
        _ = write!(self.out.pattern, "{piece}");
    }

    fn open_numbered(&mut self) -> usize {
        self.write('(');
        self.numbered += 1;
        self.numbered
    }

    fn choice(&mut self, choice: &Choice) {
        for (position, sequence) in choice.iter().enumerate() {
            self.write(if position > 0 { "|" } else { "" });
            sequence.iter().for_each(|node| self.node(node));
        }
    }

    fn node(&mut self, node: &Node) {
        match node {
            Node::Character { set, is_negated } => {
                let set = if self.flags.has(Flags::IGNORE_CASE) { set.clone().in_any_case() } else { set.clone() };
                self.write(if *is_negated { set.complement() } else { set });
            }
            Node::Anchor(anchor) => self.anchor(*anchor),
            Node::Group(kind, choice) => self.group(*kind, choice),
            Node::Reference(group) => self.reference(*group),
            Node::Repeat(node, count) => self.repeat(node, *count),
        }
    }

    fn anchor(&mut self, anchor: Anchor) {
        let (is_multiline, word) = (self.flags.has(Flags::MULTILINE), "[0-9A-Z_a-z]");
        let in_line = Set::line_ends().complement();
        match anchor {
            Anchor::Start if !is_multiline => self.write(r"\A"),
            Anchor::End if !is_multiline => self.write(r"\z"),
            Anchor::Start if self.is_plain => self.write("(?m:^)"),
            Anchor::End if self.is_plain => self.write("(?m:$)"),
            Anchor::Boundary if self.is_plain => self.write(r"\b"),
            Anchor::NoBoundary if self.is_plain => self.write(r"\B"),
            Anchor::Start => self.write(format_args!("(?<!{in_line})")),
            Anchor::End => self.write(format_args!("(?!{in_line})")),
            Anchor::Boundary => self.write(format_args!("(?:(?<={word})(?!{word})|(?<!{word})(?={word}))")),
            Anchor::NoBoundary => self.write(format_args!("(?:(?<={word})(?={word})|(?<!{word})(?!{word}))")),
        }
    }

    fn group(&mut self, kind: GroupKind, choice: &Choice) {
        let position = self.out.groups.len();
        match kind {
            GroupKind::Capturing => {
                let number = self.open_numbered();
                self.out.groups.push(Group { number, is_closed: false, rounds: self.rounds.clone() });
            }
            GroupKind::Plain => self.write("(?:"),
            GroupKind::Ahead => self.write("(?="),
            GroupKind::NotAhead => self.write("(?!"),
        }
        self.choice(choice);
        self.write(')');
        if kind == GroupKind::Capturing {
            self.out.groups[position].is_closed = true;
        }
    }

    /// A group that has matched nothing yet counts as empty.
    fn reference(&mut self, group: usize) {
        let case = if self.flags.has(Flags::IGNORE_CASE) { "i" } else { "" };
        match self.out.groups.get(group - 1) {
            Some(&Group { number, is_closed: true, .. }) => {
                self.write(format_args!(r"(?({number})(?{case}:\k<{number}>)|)"));
            }
            _ => self.write("(?=)"),
        }
    }

    fn repeat(&mut self, node: &Node, Count { least, most, is_lazy }: Count) {
        // The library refuses to repeat an assertion, and renumbers groups after dropping those that are never tried.
        if most == Some(0) || node.is_always_empty() {
            self.write(if least == 0 { "(?:(?!)" } else { "" });
            self.node(node);
            return self.write(if least == 0 { "|)" } else { "" });
        }
        self.write("(?:");
        let captures = node.contains(&|inner| matches!(inner, Node::Group(GroupKind::Capturing, _)));
        let refuses_empty = least == 0 && node.may_be_empty() && (captures || node.contains(&Node::may_stop_short));
        if captures || refuses_empty {
            let round = self.open_numbered();
            self.rounds.push(round);
            self.node(node);
            self.rounds.pop();
            self.write(')');
            if refuses_empty {
                // An optional round must not be empty. Only an empty one matches again at the end of the text.
                self.write(format_args!(r"(?!(?=\k<{round}>)(?>(?s:.*))\k<{round}>)"));
            }
        } else {
            self.node(node);
            self.write(if matches!(node, Node::Reference(_)) { "(?=)" } else { "" });
        }
        let most = most.map(|most| most.to_string()).unwrap_or_default();
        self.write(format_args!("){{{least},{most}}}{}", if is_lazy { "?" } else { "" }));
    }
}
