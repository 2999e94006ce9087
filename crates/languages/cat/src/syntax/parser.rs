//! Reads a program, and resolves each name as it goes.

use super::scanner::{Scanner, Token};
use super::{Block, Definition, DefinitionId, Kind, Library, MAX_NESTING, Parameter, Term, metadata};
use crate::types::Signature;
use crate::words;
use catena_engine::Machine;
use catena_toolbox::files;
use catena_values::{Fault, Result, Source, Span, Text};
use std::rc::Rc;

/// Reads a program. Its definitions go into the library, and the rest is the result.
pub(crate) fn parse(machine: &mut Machine, library: &mut Library, source: &Rc<Source>) -> Result<Block> {
    let mut parser = Parser { machine, library, locals: Vec::new(), depth: 0, loading: Vec::new() };
    let terms = parser.file(source)?;
    Ok(Block { parameters: Vec::new(), terms, captures: Vec::new(), span: Span::new(source, 0..0) })
}

#[derive(Clone, Copy)]
enum Local {
    Parameter(Parameter),
    Definition(DefinitionId),
}

/// What a run of terms is written in.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    File,
    Braces,
    Brackets,
}

struct Parser<'a> {
    machine: &'a mut Machine,
    library: &'a mut Library,
    /// The names that hide top-level ones, innermost last.
    locals: Vec<(Text, Local)>,
    depth: usize,
    loading: Vec<Rc<Source>>,
}

impl Parser<'_> {
    fn file(&mut self, source: &Rc<Source>) -> Result<Vec<Term>> {
        self.loading.push(source.clone());
        let terms = self.terms(&mut Scanner::new(source, self.machine.settings.compat), Within::File, 0)?;
        self.loading.pop();
        Ok(terms)
    }

    /// The terms up to the closer of the bracket at `opened`, or to the end of a file.
    fn terms(&mut self, scanner: &mut Scanner<'_>, within: Within, opened: usize) -> Result<Vec<Term>> {
        let opener = Span::new(scanner.source, opened..opened + 1);
        if self.depth == MAX_NESTING {
            return Err(Fault::new(format!("the program is nested more than {MAX_NESTING} deep")).at(opener));
        }
        self.depth += 1;
        let mut lists = catena_values::limits::Nesting::default();
        let mut terms = Vec::new();
        loop {
            let start = scanner.skip_blanks()?;
            if scanner.take_keyword("define") {
                if within == Within::Brackets {
                    return Err(scanner.error(start, "`define` cannot stand inside `[ ]`"));
                }
                self.definition(scanner, within)?;
                continue;
            }
            if scanner.take_keyword("rule") {
                skip_rule(scanner, start)?;
                continue;
            }
            let kind = match (scanner.next()?.0, within) {
                (Token::End, Within::File)
                | (Token::Bracket('}'), Within::Braces)
                | (Token::Bracket(']'), Within::Brackets) => break,
                (Token::End, _) => return Err(Fault::new("this bracket is never closed").at(opener)),
                (Token::Metadata(_), _) => continue,
                (Token::Name("#load"), _) => {
                    self.load(&mut terms, within, scanner.span_from(start))?;
                    continue;
                }
                (Token::Literal(value), _) => Kind::Literal(value),
                (Token::Name(name), _) => {
                    let kind = lists.see(name == "(", name == ")").and_then(|()| self.resolve(name));
                    kind.map_err(|fault| fault.at(scanner.span_from(start)))?
                }
                (Token::Binder(name), _) => self.lambda(scanner, name, start)?,
                (Token::Bracket('['), _) => Kind::Function(self.block(scanner, &[], Within::Brackets, start)?),
                (Token::Bracket(other), _) => {
                    return Err(scanner.error(start, format!("`{other}` is out of place here")));
                }
            };
            terms.push(Term { kind, span: scanner.span_from(start) });
        }
        self.depth -= 1;
        Ok(terms)
    }

    fn resolve(&self, name: &str) -> Result<Kind> {
        let local = self.locals.iter().rev().find(|(own, _)| own.as_str() == name).map(|(_, local)| *local);
        match local.or_else(|| self.library.visible.get(name).copied().map(Local::Definition)) {
            Some(Local::Parameter(parameter)) => Ok(Kind::Parameter(parameter)),
            Some(Local::Definition(id)) => Ok(Kind::Defined(id)),
            None => words::find(name, self.machine.settings.compat).map(Kind::Builtin).ok_or_else(|| {
                let defined = self.locals.iter().map(|(name, _)| name).chain(self.library.visible.keys());
                Fault::unknown("word", name, defined.map(Text::as_str).chain(words::names().map(|name| name as &str)))
            }),
        }
    }

    fn lambda<'a>(&mut self, scanner: &mut Scanner<'a>, first: &'a str, start: usize) -> Result<Kind> {
        let mut names = vec![first];
        loop {
            match scanner.next()?.0 {
                Token::Binder(name) => names.push(name),
                Token::Bracket('[') => {
                    return Ok(Kind::Function(self.block(scanner, &names, Within::Brackets, start)?));
                }
                _ => return Err(scanner.error(start, "a lambda is written `\\x.[ ... ]`")),
            }
        }
    }

    /// The rest of a block whose opener has just been read.
    fn block(&mut self, scanner: &mut Scanner<'_>, names: &[&str], within: Within, start: usize) -> Result<Rc<Block>> {
        let (outer, first) = (self.locals.len(), self.library.parameters);
        self.library.parameters += names.len() as u32;
        let parameters: Vec<_> = (first..self.library.parameters).map(Parameter).collect();
        self.locals.extend(names.iter().zip(&parameters).map(|(name, id)| (Text::from(*name), Local::Parameter(*id))));
        let terms = self.terms(scanner, within, scanner.position - 1)?;
        self.locals.truncate(outer);

        let needed = terms.iter().flat_map(|term| term.needs(self.library));
        let mut captures: Vec<_> = needed.copied().filter(|parameter| parameter.0 < first).collect();
        captures.sort_by_key(|parameter| parameter.0);
        captures.dedup();
        Ok(Rc::new(Block { parameters, terms, captures, span: scanner.span_from(start) }))
    }

    fn definition(&mut self, scanner: &mut Scanner<'_>, within: Within) -> Result<()> {
        let (Token::Name(name), start) = scanner.next()? else {
            return Err(scanner.error(scanner.position.saturating_sub(1), "`define` needs a name after it"));
        };
        let span = scanner.span_from(start);
        let names = parameter_names(scanner)?;
        let declared = declared_type(scanner)?;
        let (mut tests, mut next) = (Vec::new(), scanner.next()?);
        while let (Token::Metadata(text), _) = next {
            tests.extend(metadata::tests(text));
            next = scanner.next()?;
        }
        let (Token::Bracket('{'), opened) = next else {
            return Err(scanner.error(next.1, format!("the definition of `{name}` needs a body in `{{ }}`")));
        };

        let enclosing =
            self.locals.iter().filter_map(|(_, local)| if let Local::Parameter(id) = local { Some(*id) } else { None });
        let id = self.library.definitions.len();
        self.library.definitions.push(Definition {
            name: span,
            captures: enclosing.collect(),
            declared,
            tests,
            body: None,
            ended: 0,
            foreign: None,
        });
        if within == Within::File {
            self.library.visible.insert(name.into(), id);
        } else {
            self.locals.push((name.into(), Local::Definition(id)));
        }
        self.library.definitions[id].body = Some(self.block(scanner, &names, Within::Braces, opened)?);
        self.library.definitions[id].ended = self.library.definitions.len();
        Ok(())
    }

    /// Replaces the file name that ends `terms` by the file's own terms.
    fn load(&mut self, terms: &mut Vec<Term>, within: Within, span: Span) -> Result<()> {
        let path = match terms.pop().map(|term| term.kind) {
            Some(Kind::Literal(value)) if within == Within::File => value.into_text().ok(),
            _ => None,
        };
        let misplaced = || Fault::new("`#load` must follow a string literal, at the top level");
        let source = path.ok_or_else(misplaced).and_then(|path| files::load_source(self.machine, &path, &span.source));
        let source = source.map_err(|fault| fault.at(span.clone()))?;
        let language = source.name.as_deref().and_then(|name| self.machine.linker.language_of(name));
        if language.is_some_and(|language| language.facts().name != "cat") {
            let Some(words) = self.machine.linker.loaded_library(&source) else {
                self.library.wanted = Some((source, span.clone()));
                return Err(Fault::new("a file in another language cannot be loaded here").at(span));
            };
            words.iter().for_each(|(name, code)| _ = self.library.add_foreign(name, code));
            return Ok(());
        } else if self.loading.iter().any(|outer| outer.text == source.text) {
            let chain: Vec<_> = self.loading.iter().chain([&source]).filter_map(|file| file.name.as_deref()).collect();
            return Err(Fault::new(format!("a file loads itself: {}", chain.join(" → "))).at(span));
        }
        terms.extend(self.file(&source)?);
        Ok(())
    }
}

fn parameter_names<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<&'a str>> {
    let mut names = Vec::new();
    scanner.skip_blanks()?;
    if !scanner.take("(") {
        return Ok(names);
    }
    loop {
        let start = scanner.skip_blanks()?;
        match scanner.take_identifier() {
            Some(name) => names.push(name),
            None if scanner.take(")") => return Ok(names),
            None => {
                return Err(scanner.error(start, "parameters are identifiers with blanks between them, and then `)`"));
            }
        }
    }
}

fn declared_type(scanner: &mut Scanner<'_>) -> Result<Option<(Signature, Span)>> {
    scanner.skip_blanks()?;
    if !scanner.take(":") {
        return Ok(None);
    }
    let start = scanner.skip_blanks()?;
    let signature;
    (signature, scanner.position) = Signature::parse(scanner.source, start)?;
    Ok(Some((signature, scanner.span_from(start))))
}

/// A rule is a hint that changes nothing, so only its outline is checked.
fn skip_rule(scanner: &mut Scanner<'_>, start: usize) -> Result<()> {
    for opener in ["", "=>"] {
        let has_opener = [opener, "{"].into_iter().all(|part| scanner.skip_blanks().is_ok() && scanner.take(part));
        let side = scanner.rest().find('}').filter(|_| has_opener);
        scanner.position +=
            1 + side.ok_or_else(|| scanner.error(start, "a rule is written `rule { ... } => { ... }`"))?;
    }
    Ok(())
}
