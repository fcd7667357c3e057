//! Lowers `import`, `code`, `compile` and `foreign` of literal text while compiling, so that they need no evaluator.

use std::rc::Rc;

use enigma_runtime::catalog::{Action, Builtin, Id, Provider};
use enigma_runtime::modules::cycle_message;

use super::bodies::vars;
use super::calls::Site;
use super::functions::{ConstantCode, Home, Target};
use super::{Context, Lowering, Operand, Repetition, Spelling};
use crate::languages::enigma::foreign::{Access, Declaration};
use crate::languages::enigma::ir::{Argument, Expr, ForeignId, Frame, Function, FunctionId, Kind, Op, Place, Var};
use crate::source::FileId;

#[derive(Clone, Copy)]
pub enum ModuleState {
    Running,
    /// It has run, and this is its `return`.
    Done(Var),
}

impl Lowering<'_> {
    /// Gives `None` where the built-in must be called as a value.
    pub(super) fn call_provided(&mut self, builtin: &'static Builtin, sent: &[Operand], site: &Site) -> Option<Var> {
        let spellings: Vec<&Spelling> = sent.iter().map(|operand| &operand.spelling).collect();
        match (builtin.id, &*spellings) {
            _ if self.context.region.is_some() => None,
            (Id::Import, [Spelling::String(path)]) => {
                Some(self.import(self.modules.imported(self.scope().home.file, path)?, &site.place))
            }
            (Id::Code | Id::Compile, [Spelling::String(text)]) => self.constant_code(text, site),
            (Id::Foreign, [Spelling::String(library), Spelling::String(text)]) => {
                Some(match Declaration::parse(library, text) {
                    Ok(declaration) => self.declare_foreign(declaration, site),
                    Err(mistake) => self.failure(&format!("foreign: {mistake}"), &site.place),
                })
            }
            (Id::Peek | Id::Poke, [_, Spelling::String(c_type), ..]) if Access::parse(builtin.id, c_type).is_some() => {
                let operands = self.values(&vars(sent), &site.place);
                Some(self.compute(Op::AccessMemory(builtin.id, c_type.clone()), operands, &site.place))
            }
            // None of these changes an operand, so the operands need no identity.
            _ if matches!(builtin.action, Action::Provided(Provider::Foreign)) => {
                let copies: Vec<Var> = sent.iter().map(|operand| self.copy(operand.var, &site.place)).collect();
                Some(self.call_as_value(builtin, &copies, None, site))
            }
            _ => None,
        }
    }

    /// In a program that makes code any file may be imported at any moment, so each becomes a function.
    pub(super) fn begin_imports(&mut self) {
        if self.mode.is_open {
            self.modules
                .files()
                .map(|(file, _)| file)
                .filter(|file| *file != FileId::MAIN)
                .for_each(|file| self.module_function(file));
        }
    }

    fn import(&mut self, file: FileId, place: &Place) -> Var {
        let state = if file == FileId::MAIN { Some(ModuleState::Running) } else { self.imported.get(&file).copied() };
        match state {
            Some(ModuleState::Done(result)) => self.copy(result, place),
            Some(ModuleState::Running) if self.runs_in_order() || file == FileId::MAIN => {
                self.failure(&cycle_message(&self.sources.file(file).name), place)
            }
            None if self.runs_in_order() => self.import_in_place(file, place),
            _ => {
                self.module_function(file);
                self.compute(Op::Import(file), Vec::new(), place)
            }
        }
    }

    fn import_in_place(&mut self, file: FileId, place: &Place) -> Var {
        self.imported.insert(file, ModuleState::Running);
        let frame = Rc::new(Frame { function: Some("import".into()), place: place.clone() });
        let outer = self.context.inlined.replace(frame);
        let result = self.module_body(file);
        self.context.inlined = outer;
        let result = self.copy(result, place);
        self.imported.insert(file, ModuleState::Done(result));
        self.copy(result, place)
    }

    fn module_function(&mut self, file: FileId) {
        if self.program.modules.contains_key(&file) {
            return;
        }
        let function = FunctionId(self.program.functions.len());
        let name =
            std::path::Path::new(&self.sources.file(file).name).file_stem().map(|stem| stem.to_string_lossy().into());
        self.program.functions.push(Function { name, ..Function::default() });
        self.program.modules.insert(file, function);
        let context = Context {
            function,
            inlined: None,
            repetition: Repetition::Unknown,
            is_floating: false,
            ..self.context.clone()
        };
        self.program[function].body = self.within(context, |this| {
            let result = this.module_body(file);
            let place = this.program[result].place.clone();
            let result = this.value(result, &place);
            this.push(Kind::Return(Argument::Value(result)), &place);
        });
    }

    fn module_body(&mut self, file: FileId) -> Var {
        let body = self.modules.body(file).clone();
        let place = Home::file(file).place(body.span);
        let inputs = self.inputs(&body, &Home::file(file), &[], &place);
        self.body(&body, None, Home::file(file), &inputs).unwrap_or_else(|| self.none(&place))
    }

    fn constant_code(&mut self, text: &Rc<str>, site: &Site) -> Option<Var> {
        let body = self.facts.texts.get(&(text.clone(), self.scope().is_global))?.clone();
        let code = ConstantCode { text: text.clone(), span: site.place.span };
        let block = self.block(&body, Home { file: site.place.file, code: Some(Rc::new(code)) });
        Some(self.function_object(Target::Block(block), &site.place))
    }

    fn declare_foreign(&mut self, declaration: Declaration, site: &Site) -> Var {
        let (id, takes_values) = (ForeignId(self.program.foreign.len()), declaration.on_values().is_some());
        self.program.foreign.push(Rc::new(declaration));
        let loaded = self.compute(Op::LoadForeign(id), Vec::new(), &site.place);
        if takes_values { self.function_object(Target::Foreign(id), &site.place) } else { loaded }
    }

    pub(super) fn call_foreign(&mut self, id: ForeignId, function: &Operand, sent: &[Operand], site: &Site) -> Var {
        let literal = |index: usize| match &sent.get(index)?.spelling {
            Spelling::String(text) => Some(&**text),
            _ => None,
        };
        if self.program[id].stores_by_format(literal) {
            return self.call_value(function, sent, site);
        }
        let operands: Vec<Expr> = self.values(&vars(sent), &site.place);
        self.compute(Op::CallForeign(id), operands, &site.place)
    }
}
