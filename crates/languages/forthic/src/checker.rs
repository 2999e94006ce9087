//! Finds faults in the text of a program, by following what is known of the stack.
//!
//! All modules share one table of names here, so a word that is defined but out of sight goes unnoticed.

use crate::dictionary::Dictionary;
use crate::lexer::{Kind, Lexer, Token};
use crate::{library, linking, literal, sharing, words};
use catena_engine::Machine;
use catena_engine::tooling::{Effect, Finding, Simulation};
use catena_values::{Fault, Source, Span, Text, limits};
use foldhash::{HashMap, HashSet};
use std::ops::Range;
use std::rc::Rc;

/// What is known of a value.
#[derive(Clone, Default)]
enum Item {
    #[default]
    Unknown,
    /// A number, a date or the like.
    Scalar,
    /// One of these literal strings.
    Strings(Rc<[Range<usize>]>),
    /// An array, as far as it holds strings or arrays of strings.
    Array(Rc<[Item]>),
    /// A record whose values are among these strings.
    Table(Rc<[Range<usize>]>),
    Mark,
}

impl Item {
    fn strings(&self) -> &[Range<usize>] {
        if let Item::Strings(ranges) = self { ranges } else { &[] }
    }

    fn items(&self) -> Option<&[Item]> {
        if let Item::Array(items) = self { Some(items) } else { None }
    }
}

/// The words that make names, and the mark of a definition.
const DEFINERS: [&str; 4] = ["VARIABLES", "MEMO", "USE-MODULES", ":"];

struct Checker<'a> {
    machine: &'a mut Machine,
    source: &'a Rc<Source>,
    effects: HashMap<Text, Effect>,
    /// The modules that the text opens itself.
    modules: HashSet<Text>,
    /// The module that each prefix stands for.
    imported: HashMap<Text, Text>,
    /// The prefixes of modules whose words are not known.
    open_prefixes: Vec<Text>,
    /// Words that were unknown where they stand, and whether they are looked up only when their string runs.
    unknown: Vec<(Span, bool)>,
    checked_strings: HashSet<Range<usize>>,
    strings_open: usize,
    has_computed_names: bool,
    runs_unseen_code: bool,
    has_defining_string: bool,
    findings: Vec<Finding>,
}

pub(crate) fn code_strings(machine: &mut Machine, source: &Rc<Source>) -> Vec<Range<usize>> {
    let mut checker = Checker::new(machine, source);
    checker.text(0..source.text.len());
    checker.checked_strings.into_iter().collect()
}

pub(crate) fn check(machine: &mut Machine, source: &Rc<Source>, given: usize) -> Vec<Finding> {
    if let Err(fault) = crate::compiler::require_shallow(source) {
        return vec![Finding { fault, is_error: true }];
    }
    let mut checker = Checker::new(machine, source);
    let underflow = checker.text(0..source.text.len()).underflow(given);
    checker.report_unknown_words();
    let idioms = sharing::warnings(source).into_iter().filter_map(|warning| {
        Some(Finding::note(warning.hint.into_iter().fold(Fault::new(warning.message), Fault::with_hint), warning.span?))
    });
    checker.findings.into_iter().chain(underflow).chain(idioms).collect()
}

impl<'a> Checker<'a> {
    fn new(machine: &'a mut Machine, source: &'a Rc<Source>) -> Checker<'a> {
        let (effects, modules, imported, open_prefixes, unknown, checked_strings, findings) = Default::default();
        Checker {
            machine,
            source,
            effects,
            modules,
            imported,
            open_prefixes,
            unknown,
            checked_strings,
            strings_open: 0,
            has_computed_names: false,
            runs_unseen_code: false,
            has_defining_string: false,
            findings,
        }
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.source, range)
    }

    fn refuse(&mut self, flaw: &str, range: Range<usize>) {
        self.findings.push(Finding::error(Fault::new(flaw), self.span(range)));
    }

    fn text(&mut self, range: Range<usize>) -> Simulation<Item> {
        let (source, mut outer) = (self.source, Simulation::default());
        let mut definition: Option<(Token<'_>, Simulation<Item>)> = None;
        for token in Lexer::new(&source.text, range).take_while(|_| limits::check().is_ok()) {
            match (token.kind, definition.take()) {
                (Kind::Malformed(flaw), _) => self.refuse(flaw, token.range),
                (Kind::StartDefinition { .. }, open) => {
                    open.iter()
                        .for_each(|_| self.refuse("a definition cannot start inside another", token.range.clone()));
                    definition = Some((token, Simulation::default()));
                }
                (Kind::EndDefinition, Some((Token { kind: Kind::StartDefinition { name, is_memo }, .. }, body))) => {
                    if is_memo {
                        self.define_memo(name)
                    } else {
                        _ = self.effects.insert(name.into(), body.effect())
                    }
                }
                (Kind::EndDefinition, _) => self.refuse("`;` ends no definition here", token.range),
                (_, open) => {
                    definition = open;
                    let is_top_level = definition.is_none() && self.strings_open == 0;
                    self.token(token, definition.as_mut().map_or(&mut outer, |(_, body)| body), is_top_level);
                }
            }
        }
        definition
            .into_iter()
            .for_each(|(start, _)| self.refuse("this definition is never closed with `;`", start.range));
        outer
    }

    fn define_memo(&mut self, name: &str) {
        self.effects.extend(["", "!", "!@"].map(|suffix| (format!("{name}{suffix}").into(), Effect::default())));
    }

    fn token(&mut self, Token { kind, range }: Token<'_>, simulation: &mut Simulation<Item>, is_top_level: bool) {
        match kind {
            Kind::String(contents) => {
                let start = range.start + (range.len() - contents.len()) / 2;
                self.has_defining_string |= DEFINERS.iter().any(|definer| contents.contains(definer));
                simulation.stack.push(Item::Strings(std::iter::once(start..start + contents.len()).collect()));
            }
            Kind::StartArray => simulation.stack.push(Item::Mark),
            Kind::EndArray => {
                let mark = simulation.stack.iter().rposition(|item| matches!(item, Item::Mark));
                if mark.is_none()
                    && is_top_level
                    && simulation.stack.iter().all(|item| !matches!(item, Item::Unknown))
                    && simulation.is_exact(0)
                {
                    self.refuse("`]` finds no `[` on the stack", range);
                }
                // Nothing deeper than a list of pairs is of use, and so nothing deep has to be dropped.
                let shallow = |item: Item| {
                    if item.items().is_some_and(|items| items.iter().any(|inner| inner.items().is_some())) {
                        Item::Unknown
                    } else {
                        item
                    }
                };
                let items = mark.map(|mark| simulation.stack.drain(mark..).skip(1).map(shallow).collect());
                items.is_none().then(|| simulation.lose());
                simulation.stack.push(items.map_or(Item::Unknown, Item::Array));
            }
            Kind::EndModule if is_top_level && self.modules.is_empty() && !self.runs_unseen_code => {
                self.refuse("`}` closes no module", range)
            }
            Kind::StartModule(name) => {
                if let Some(module) = self.imported.get(name).cloned() {
                    self.import(&module, "", range);
                }
                self.modules.insert(name.into());
            }
            Kind::Word(word) => self.word(word, &self.span(range), simulation),
            _ => {}
        }
    }

    fn word(&mut self, word: &str, span: &Span, simulation: &mut Simulation<Item>) {
        let unprefixed =
            self.open_prefixes.iter().find_map(|prefix| word.strip_prefix(prefix.as_str())?.strip_prefix('.'));
        if let Some(effect) = self.effects.get(word).or_else(|| self.effects.get(unprefixed?)) {
            return drop(simulation.apply(effect, span));
        } else if self.machine.linker.shared_words().any(|(name, _)| name.as_str() == word) {
            return simulation.lose();
        }
        let Some(built_in) = words::GLOBAL.get(word) else {
            if literal::parse(word).is_some() {
                return simulation.stack.push(Item::Scalar);
            }
            self.unknown.push((span.clone(), self.strings_open > 0));
            return simulation.lose();
        };
        let effect = match (Effect::declared(built_in.effect).as_slice(), simulation.stack.last()) {
            ([two, _], Some(Item::Scalar | Item::Strings(_))) => two.clone(),
            ([_, one], Some(Item::Array(_))) => one.clone(),
            _ => Effect::of(built_in.effect),
        };
        let operands = simulation.apply(&effect, span);
        if word == "!" {
            simulation.take_for_data();
        }
        for (_, code) in
            effect.takes.iter().zip(&operands).filter(|(name, _)| matches!(**name, "code" | "on_error" | "done"))
        {
            self.runs_unseen_code |= code.strings().is_empty();
            // Code that comes from outside may define anything.
            self.has_computed_names |= word == "INTERPRET"
                && self.strings_open == 0
                && matches!(code, Item::Unknown)
                && self.effects.is_empty();
            code.strings().iter().for_each(|range| self.code_string(range.clone()));
        }
        if built_in.body.runs_code() {
            // The code may take or leave more than it should.
            simulation.lose();
        }
        self.follow(word, operands, simulation);
    }

    fn code_string(&mut self, range: Range<usize>) {
        if self.checked_strings.insert(range.clone()) {
            self.strings_open += 1;
            self.text(range);
            self.strings_open -= 1;
        }
    }

    /// Keeps track of the words that move strings about or make names of them.
    fn follow(&mut self, word: &str, operands: Vec<Item>, simulation: &mut Simulation<Item>) {
        let source = self.source;
        let name = |item: &Item| if let [range] = item.strings() { Some(&source.text[range.clone()]) } else { None };
        let results = match (word, operands.as_slice()) {
            ("DUP", [a]) => vec![a.clone(), a.clone()],
            ("SWAP", [a, b]) => vec![b.clone(), a.clone()],
            ("REC", [Item::Array(pairs)]) => {
                vec![Item::Table(
                    pairs.iter().filter_map(|pair| pair.items()?.get(1)).flat_map(Item::strings).cloned().collect(),
                )]
            }
            // A key that is written out picks one entry, and the others may not be code.
            ("REC@", [Item::Table(values), Item::Unknown]) => vec![Item::Strings(values.clone())],
            ("MEMO", [memo, _]) if let Some(name) = name(memo) => return self.define_memo(name),
            ("VARIABLES", [Item::Array(names)])
                if let Some(names) = names.iter().map(name).collect::<Option<Vec<_>>>() =>
            {
                return names.into_iter().for_each(|name| {
                    _ = self.effects.entry(name.into()).or_insert(Effect { takes: Vec::new(), gives: Some(1) })
                });
            }
            ("USE-MODULES", [Item::Array(requests)]) => {
                return requests.iter().for_each(|request| {
                    let (module, prefix) = if let Some([module, prefix]) = request.items() {
                        (module, prefix)
                    } else {
                        (request, request)
                    };
                    match name(module).zip(name(prefix)) {
                        Some((name, prefix)) => self.import(name, prefix, module.strings()[0].clone()),
                        None => self.has_computed_names = true,
                    }
                });
            }
            _ => return self.has_computed_names |= DEFINERS.contains(&word),
        };
        simulation.stack.truncate(simulation.stack.len().saturating_sub(results.len()));
        simulation.stack.extend(results);
    }

    fn import(&mut self, module: &str, prefix: &str, range: Range<usize>) {
        let full = |name: &str| Text::from(if prefix.is_empty() { name.into() } else { format!("{prefix}.{name}") });
        let module = &self.imported.get(module).cloned().unwrap_or_else(|| module.into());
        self.open_prefixes.extend(self.modules.contains(module).then(|| prefix.into()));
        if let Some(topic) = library::find(module) {
            self.effects.extend(topic.words.iter().map(|word| {
                (full(word.name), if word.body.runs_code() { Effect::default() } else { Effect::of(word.effect) })
            }));
        } else if !self.modules.contains(module) {
            match linking::file_module(self.machine, module).and_then(|id| {
                id.ok_or_else(|| Fault::unknown("module", module, library::MODULES.iter().map(|topic| topic.title)))
            }) {
                Ok(id) => self.effects.extend(
                    self.machine.state::<Dictionary>().modules[id]
                        .exports
                        .iter()
                        .map(|name| (full(name), Effect::default())),
                ),
                Err(fault) => self.findings.push(Finding::error(fault, self.span(range))),
            }
        }
        self.imported.extend(
            [prefix, module].into_iter().filter(|name| !name.is_empty()).map(|name| (name.into(), module.clone())),
        );
    }

    fn report_unknown_words(&mut self) {
        /// A suggestion costs a look at every name.
        const SUGGESTIONS: usize = 100;
        let is_certain = !(self.has_computed_names || (self.runs_unseen_code && self.has_defining_string));
        for (count, (span, is_late)) in std::mem::take(&mut self.unknown).into_iter().enumerate() {
            let word = span.text();
            let is_defined = |name: &str| self.effects.contains_key(name);
            let is_defined_later = is_defined(word)
                || self
                    .open_prefixes
                    .iter()
                    .any(|prefix| word.strip_prefix(&format!("{prefix}.")).is_some_and(is_defined));
            let known =
                self.effects.keys().map(Text::as_str).chain(words::GLOBAL.words().map(|word| word.name as &str));
            let fault = match (is_defined_later, is_late) {
                (true, true) => continue,
                (true, false) => Fault::unknown("word", word, [])
                    .with_hint("it is not defined yet here; only a code string can look ahead"),
                _ => Fault::unknown("word", word, known.filter(|_| count < SUGGESTIONS)),
            };
            self.findings.push(if is_certain { Finding::error(fault, span) } else { Finding::note(fault, span) });
        }
    }
}
