//! What the whole of a program's text shows about its names. Where the program can make more text, it shows nothing.

use std::collections::BTreeSet;
use std::rc::Rc;

use enigma_runtime::catalog::Builtin;
use enigma_syntax::tree::{Body, Command, Object, Reach, Step};

use crate::import;
use crate::lower::OuterUses;
use crate::source::Source;
use crate::step::Lifetime;

pub enum Survey {
    /// Any name may become a global, and any call may be one of `code`.
    Open,
    Closed {
        /// The names that anything assigns or takes as a parameter.
        bound: BTreeSet<Rc<str>>,
        global: BTreeSet<Rc<str>>,
        outer_uses: Option<OuterUses>,
    },
}

impl Survey {
    pub fn of_program(files: &[&(Rc<Source>, Rc<Body>)]) -> Self {
        let (mut bound, mut global) = (BTreeSet::new(), BTreeSet::new());
        let (mut makes_text, mut has_global_body) = (false, false);
        for (source, body) in files {
            // A later candidate would do only as long as the first does not appear.
            let is_known = |path: &str| {
                let first =
                    enigma_syntax::import_candidates(path).next().map(|it| import::identify(&source.file, &it).0);
                files.iter().any(|(other, _)| first.as_deref() == Some(&other.file))
            };
            body.for_each_body(&mut |body| {
                has_global_body |= body.is_global;
                bound.extend(body.parameters.iter().map(|name| name.text.clone()));
                for command in &body.commands {
                    makes_text |= may_make_text(command, is_known);
                    for (name, reach) in command.assignments() {
                        bound.insert(name.text.clone());
                        global.extend((reach == Reach::Global).then(|| name.text.clone()));
                    }
                }
            });
        }
        if makes_text {
            return Self::Open;
        }
        // `add` can join any block to one that is marked `*`.
        let global = if has_global_body { bound.clone() } else { global };
        // The header of a block that is joined to another reads as a name, and binds nothing. That fails unless the name exists.
        let headers_bind = !bound.iter().any(|name| name.starts_with('/'));
        let mut survey = Self::Closed { bound, global, outer_uses: None };
        let found = headers_bind.then(|| OuterUses::of_files(files.iter().map(|(_, body)| &**body), &survey));
        if let Self::Closed { outer_uses, .. } = &mut survey {
            *outer_uses = found;
        }
        survey
    }

    pub fn lifetime(&self, name: &str) -> Lifetime {
        match self {
            Self::Closed { outer_uses: Some(uses), .. } => uses.lifetime(name),
            _ => Lifetime::Scope,
        }
    }

    pub fn may_bind(&self, name: &str) -> bool {
        match self {
            Self::Open => true,
            Self::Closed { bound, .. } => bound.contains(name),
        }
    }

    pub fn may_be_global(&self, name: &str) -> bool {
        match self {
            Self::Open => true,
            Self::Closed { global, .. } => global.contains(name),
        }
    }

    /// The built-in that `object` always means.
    pub fn builtin(&self, object: &Object) -> Option<&'static Builtin> {
        match object {
            Object::Name(name) if !self.may_bind(&name.text) => Builtin::named(&name.text),
            _ => None,
        }
    }
}

fn may_make_text(command: &Command, is_known: impl Fn(&str) -> bool) -> bool {
    let harmless = match (&command.objects[..], command.steps.first()) {
        ([Object::String(path, _)], Some(Step::Call(Object::Name(name)))) => &*name.text == "import" && is_known(path),
        _ => false,
    };
    let makes_text =
        |object: &&Object| matches!(object, Object::Name(name) if matches!(&*name.text, "code" | "compile" | "import"));
    command.mentions().filter(makes_text).count() > usize::from(harmless)
}
