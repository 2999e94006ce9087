//! Lowers trees to plain code.
//!
//! Parameters live in held slots. A quotation that mentions outer ones captures their values, and a local
//! definition gets them as further operands.

use crate::functions::Origin;
use crate::syntax::{self, Block, DefinitionId, Kind, Library, Parameter, Term};
use crate::{Cat, types};
use catena_engine::code::TextCache;
use catena_engine::{Assembler, Code, Machine, Name, Op, Slot};
use catena_values::{Result, Source, Text};
use foldhash::HashMap;
use std::rc::Rc;

/// All that a machine keeps of the Cat programs that it has read.
#[derive(Default)]
pub(crate) struct Programs {
    pub library: Library,
    pub types: types::Cache,
    /// For each definition, its code.
    codes: Vec<Option<Rc<Code>>>,
    /// A definition calls itself by name, since code that held itself would never be freed.
    recursive: HashMap<*const Name, (Rc<Name>, DefinitionId)>,
    evaluated: TextCache<Rc<Code>>,
}

/// Does some work with the machine's programs taken out of it.
pub(crate) fn with_programs<T>(machine: &mut Machine, work: impl FnOnce(&mut Machine, &mut Programs) -> T) -> T {
    let mut programs = std::mem::take(machine.state::<Option<Box<Programs>>>()).unwrap_or_default();
    let result = work(machine, &mut programs);
    *machine.state() = Some(programs);
    result
}

/// Compiles a program, whose definitions stay unless it is refused.
pub(crate) fn compile_program(machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>> {
    loop {
        let (code, wanted) = with_programs(machine, |machine, programs| {
            let visible = programs.library.visible.clone();
            (programs.evaluated, programs.library.wanted) = Default::default();
            let code = programs.compile(machine, source).inspect_err(|_| programs.library.visible = visible);
            (code, programs.library.wanted.take())
        });
        // That file may load Cat in its turn, so it runs while no Cat is being read, and this starts again.
        let Some((file, span)) = wanted else { return code };
        let Some(language) = file.name.as_deref().and_then(|name| machine.linker.language_of(name)) else {
            return code;
        };
        machine.library(language, &file).map_err(|fault| fault.called_by(span))?;
    }
}

/// Runs a file that sees no program's definitions, and gives its own.
pub(crate) fn library(machine: &mut Machine, source: &Rc<Source>) -> Result<Vec<(Text, Rc<Code>)>> {
    let outer = with_programs(machine, |_, Programs { library, .. }| {
        std::mem::replace(&mut library.visible, library.shared.clone())
    });
    let result = compile_program(machine, source).and_then(|code| machine.run_apart(code));
    with_programs(machine, |_, programs| {
        let mut own: Vec<_> = std::mem::replace(&mut programs.library.visible, outer).into_iter().collect();
        own.retain(|(_, id)| programs.library.definitions[*id].foreign.is_none());
        own.sort_by_key(|(_, id)| *id);
        result.map(|_| own.iter().map(|(name, id)| programs.gate(name, *id)).collect())
    })
}

pub(crate) fn word_named(machine: &mut Machine, name: &str) -> Option<Rc<Code>> {
    let defined = with_programs(machine, |_, programs| {
        programs.library.visible.get(name).copied().map(|id| programs.gate(&name.into(), id))
    });
    let built_in = || {
        crate::words::find(name, machine.settings.compat)
            .map(|word| Assembler::gate(&Cat, &name.into(), |code| code.word(word)))
    };
    defined.or_else(built_in).map(|(_, code)| code)
}

/// Compiles text that arrived as a value. Its definitions are visible to it alone.
pub(crate) fn compile_text(machine: &mut Machine, text: &Text) -> Result<Rc<Code>> {
    with_programs(machine, |machine, programs| {
        if let Some(code) = programs.evaluated.get(text) {
            return Ok(code);
        }
        let visible = programs.library.visible.clone();
        let code = programs.compile(machine, &Source::of_value(text.clone())?);
        programs.library.visible = visible;
        code.inspect(|code| programs.evaluated.insert(text.clone(), code.clone()))
    })
}

impl Programs {
    /// The definition that calls itself by this name.
    pub fn recursive(&self, name: &Name) -> Option<Rc<Code>> {
        self.codes.get(self.recursive.get(&std::ptr::from_ref(name))?.1)?.clone()
    }

    /// Reads a program, and refuses it if a declared type contradicts its body.
    pub fn read(&mut self, machine: &mut Machine, source: &Rc<Source>) -> Result<Block> {
        let first = self.library.definitions.len();
        let main = syntax::parse(machine, &mut self.library, source)?;
        for id in (first..self.library.definitions.len()).filter(|_| !machine.settings.compat) {
            types::check_declaration(&self.library, &mut self.types, id)?;
        }
        Ok(main)
    }

    fn compile(&mut self, machine: &mut Machine, source: &Rc<Source>) -> Result<Rc<Code>> {
        let first = self.library.definitions.len();
        let main = Rc::new(self.read(machine, source)?);
        self.codes.resize(self.library.definitions.len(), None);
        // In the order in which their bodies ended, so that only a call to an enclosing one needs a name.
        let mut ids: Vec<_> = (first..self.codes.len()).collect();
        ids.sort_by_key(|id| (self.library.definitions[*id].ended, std::cmp::Reverse(*id)));
        for id in ids {
            let definition = &self.library.definitions[id];
            let (name, captures) = (Text::from(definition.name.text()), definition.captures.clone());
            self.codes[id] = definition.body.clone().map(|body| self.block(&body, &captures, Some(name)));
        }
        Ok(self.block(&main, &[], None))
    }

    /// Code that finds the values of `captures` on top of its own operands.
    fn block(&mut self, block: &Rc<Block>, captures: &[Parameter], name: Option<Text>) -> Rc<Code> {
        let mut code = Assembler::new(&Cat);
        code.allow_tail_calls();
        code.set_origin(Rc::new(Origin::Written(block.clone())));
        let mut slots: Vec<(Parameter, Slot)> = captures.iter().rev().map(|id| (*id, code.hold())).collect();
        if name.is_none() && !block.parameters.is_empty() {
            code.at(block.span.clone()).need(block.parameters.len() as u32);
        }
        slots.extend(block.parameters.iter().rev().map(|id| (*id, code.hold())));
        for (position, term) in block.terms.iter().enumerate() {
            code.at(term.span.clone());
            // The caller counts a definition's operands, since after a tail call its place would be gone.
            if let Kind::Defined(id) = term.kind
                && let Some(callee) =
                    self.library.definitions[id].body.as_ref().filter(|body| !body.parameters.is_empty())
            {
                code.need(callee.parameters.len() as u32);
            }
            for parameter in term.needs(&self.library) {
                slots.iter().filter(|(own, _)| own == parameter).for_each(|(_, slot)| code.local(*slot));
            }
            if position + 1 == block.terms.len() {
                // Before the last term acts, so that a call there is a tail call.
                slots.drain(..).take(1).for_each(|(_, first)| code.release(first));
            }
            self.term(&mut code, term);
        }
        slots.into_iter().take(1).for_each(|(_, first)| code.release(first));
        code.finish(name)
    }

    /// The parameters that the term needs have been pushed.
    fn term(&mut self, code: &mut Assembler, term: &Term) {
        match &term.kind {
            Kind::Literal(value) => code.push(value),
            Kind::Parameter(_) => {}
            Kind::Builtin(word) => code.word(word),
            Kind::Function(block) => code.close(block.captures.len() as u32, self.block(block, &block.captures, None)),
            Kind::Defined(id) => code.op(self.call(*id)),
        }
    }

    fn call(&mut self, id: DefinitionId) -> Op {
        let code = self.library.definitions[id].foreign.clone().or_else(|| self.codes[id].clone());
        code.map_or_else(|| self.late_call(id), Op::Call)
    }

    fn gate(&mut self, name: &Text, id: DefinitionId) -> (Text, Rc<Code>) {
        Assembler::gate(&Cat, name, |code| {
            let parameters = self.library.definitions[id].body.as_ref().map_or(0, |body| body.parameters.len());
            if parameters > 0 {
                code.need(parameters as u32);
            }
            code.op(self.call(id));
        })
    }

    fn late_call(&mut self, id: DefinitionId) -> Op {
        let name = Name::new(self.library.definitions[id].name.text().into(), &Cat, None);
        self.recursive.insert(Rc::as_ptr(&name), (name.clone(), id));
        Op::Name(name)
    }
}
