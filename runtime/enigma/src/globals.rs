//! The variables of the whole program: globals that are found at run time, and overwritten predefined values.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::rc::Rc;

use enigma_core::{Fault, Outcome, location, process, stream};

use crate::catalog::{Builtin, Predefined};
use crate::object::Object;
use crate::value::{Repr, Value};

#[derive(Default)]
struct Globals {
    by_name: BTreeMap<Rc<str>, Global>,
    assumed_absent: Vec<Global>,
    overwritten: [Option<Value>; Predefined::ALL.len()],
}

thread_local! {
    // Never dropped, since the process is ending by then and nothing is gained by freeing.
    static GLOBALS: ManuallyDrop<RefCell<Globals>> = ManuallyDrop::default();
    /// By place. It is apart from the rest so that finding a global needs no test of whether that has been made yet.
    static OBJECTS: ManuallyDrop<RefCell<Vec<Option<Object>>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
    static GUARDS_HOLD: Cell<bool> = const { Cell::new(true) };
}

fn with_globals<T>(work: impl FnOnce(&mut Globals) -> T) -> T {
    GLOBALS.with(|globals| work(&mut globals.borrow_mut()))
}

/// The place of a global variable, which may not exist yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Global(pub u32);

impl Global {
    /// Gives a compiled program's names the places 0, 1, 2 and so on. Its optimised code assumes that no global has
    /// one of the names in `assumed_absent`.
    pub fn declare(names: &[&str], assumed_absent: &[&str]) {
        for name in names {
            Self::named(name);
        }
        let mut places: Vec<Self> = assumed_absent.iter().map(|name| Self::named(name)).collect();
        places.sort();
        with_globals(|globals| globals.assumed_absent = places);
    }

    pub fn named(name: &str) -> Self {
        with_globals(|globals| {
            globals.by_name.get(name).copied().unwrap_or_else(|| {
                let place = Self(globals.by_name.len() as u32);
                globals.by_name.insert(name.into(), place);
                OBJECTS.with(|objects| objects.borrow_mut().push(None));
                place
            })
        })
    }

    /// The names of the globals that exist.
    pub fn existing() -> Vec<Rc<str>> {
        with_globals(|globals| {
            let existing = globals.by_name.iter().filter(|(_, place)| place.find().is_some());
            existing.map(|(name, _)| name.clone()).collect()
        })
    }

    #[inline(never)]
    pub fn find(self) -> Option<Object> {
        OBJECTS.with(|objects| objects.borrow()[self.0 as usize].clone())
    }

    /// Creates the variable, which does not exist yet.
    pub fn bind(self, object: &Object) {
        OBJECTS.with(|objects| objects.borrow_mut()[self.0 as usize] = Some(object.clone()));
        if with_globals(|globals| globals.assumed_absent.binary_search(&self).is_ok()) {
            GUARDS_HOLD.set(false);
        }
    }

    /// Whether run-time code has left alone all that optimised code assumes: the names declared absent, and the
    /// predefined values.
    #[inline(always)]
    pub fn guards_hold() -> bool {
        GUARDS_HOLD.get()
    }
}

/// The fault of reading a name that means nothing at this moment.
#[cold]
pub fn missing(name: &str) -> Fault {
    Fault::new(missing_message(name))
}

pub fn missing_message(name: &str) -> String {
    format!("`{name}` is not defined at this moment")
}

/// How compiled code finishes looking up a name that it `found`, or did not, in the scopes and globals.
impl Object {
    #[inline]
    pub fn named(name: &str, found: Option<Self>) -> Outcome<Self> {
        found.ok_or_else(|| missing(name))
    }

    pub fn or_builtin(found: Option<Self>, builtin: &'static Builtin) -> Self {
        found.unwrap_or_else(|| Self::new(Value::builtin(builtin)))
    }

    /// Stores the handle `source` in the variable, or else links a new one to it, which is a global if it has a place.
    #[inline(never)]
    pub fn assign(found: Option<Self>, source: Value, place: Option<Global>) -> Self {
        let Some(existing) = found else {
            let new = source.into_object();
            place.inspect(|place| place.bind(&new));
            return new;
        };
        match source.repr() {
            Repr::Link(source) => existing.store(source),
            _ => existing.set(source.into_copy()),
        }
        existing
    }
}

impl Predefined {
    /// The value now. `file` is the path of the file that asks, from the main file's directory.
    pub fn get(self, file: &str) -> Value {
        with_globals(|globals| globals.overwritten[self as usize].clone()).unwrap_or_else(|| self.original(file))
    }

    /// Overwrites the value, for compiled code, which knows that it does so. `value` holds no link.
    pub fn set(self, value: Value) {
        drop(with_globals(|globals| globals.overwritten[self as usize].replace(value)));
    }

    /// Overwrites the value, for run-time code. `value` holds no link.
    pub fn set_unforeseen(self, value: Value) {
        GUARDS_HOLD.set(false);
        self.set(value);
    }

    /// The value that it has until overwritten.
    #[inline(always)]
    pub fn original(self, file: &str) -> Value {
        match self {
            Self::Stdin => Value::stdin(),
            Self::Stdout => Value::stdout(),
            Self::Stderr => Value::stderr(),
            Self::Zero => Value::zero(),
            Self::True => Value::bool(true),
            Self::False => Value::bool(false),
            Self::None => Value::NONE,
            Self::Pi => Value::float(std::f64::consts::PI),
            Self::E => Value::float(std::f64::consts::E),
            Self::Cwd => path_value(&std::env::current_dir().unwrap_or_else(|_| ".".into())),
            Self::Cpd => own_directory(file),
            Self::Fnm => path_value(Path::new(Path::new(file).file_name().unwrap_or_default())),
        }
    }
}

/// The predefined files, by their names in the language.
impl Value {
    #[inline(always)]
    pub fn stdin() -> Self {
        Repr::Standard(stream::stdin()).into()
    }

    #[inline(always)]
    pub fn stdout() -> Self {
        Repr::Standard(stream::stdout()).into()
    }

    #[inline(always)]
    pub fn stderr() -> Self {
        Repr::Standard(stream::stderr()).into()
    }

    #[inline(always)]
    pub fn zero() -> Self {
        Repr::Standard(stream::null()).into()
    }
}

/// An imported file has a directory of its own, until it is part of a built executable.
fn own_directory(file: &str) -> Value {
    let program = location::program();
    let own = process::source().and_then(|main| location::find(&main, Path::new(file))).filter(|own| *own != program);
    let own = own.and_then(|own| location::real(&location::home_of(&own)));
    path_value(&own.unwrap_or_else(|| location::home_of(&program)))
}

fn path_value(path: &Path) -> Value {
    Value::decode(path.as_os_str().as_encoded_bytes())
}
