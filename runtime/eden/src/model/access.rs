//! Reads and writes globals: by number, by name and through pointers.

use enigma_core::{Outcome, fail, stream};

use super::{AUTOCALC, ERROR_INDEX_RANGE, Global, Meaning, Model, NOTICE_UNDEFINED};
use crate::value::{Change, Editable, Pointer, Root, Shared, Value, View, missing_argument, position};

/// The variable that a pointer leads into.
enum Variable {
    Global(Global),
    Local(Shared),
}

impl Editable for (&mut Model, Global) {
    #[inline(always)]
    fn plain_element(&mut self, path: &[i32]) -> Option<&mut Value> {
        let (author, symbol) = (self.0.author, self.0.symbol_mut(self.1));
        if !symbol.is_quiet {
            return None;
        }
        symbol.value.unshared_element(path).inspect(|_| symbol.author = author)
    }

    #[inline(always)]
    fn edit_slowly(&mut self, path: &[i32], change: Change) -> Outcome<Value> {
        self.0.edit_any(self.1, path, change)
    }
}

impl Model {
    #[inline(always)]
    pub(crate) fn get(&mut self, global: Global) -> Outcome<Value> {
        let symbol = self.symbol(global);
        if symbol.is_stale { self.get_stale(global) } else { Ok(symbol.value.clone()) }
    }

    #[cold]
    #[inline(never)]
    fn get_stale(&mut self, global: Global) -> Outcome<Value> {
        self.evaluate_if_stale(global)?;
        let value = self.symbol(global).value.clone();
        if value.is_undefined() && self.symbol(global).is_stale && self.is_on(NOTICE_UNDEFINED) {
            stream::stderr().write(format!("notice: `{}` is undefined\n", self.label(global)).as_bytes())?;
        }
        Ok(value)
    }

    /// Brings `global` up to date, as any mention by running code does, and gives it back.
    #[inline(always)]
    pub(crate) fn refresh(&mut self, global: Global) -> Outcome<Global> {
        if self.symbol(global).is_stale {
            self.evaluate_if_stale(global)?;
        }
        Ok(global)
    }

    #[cold]
    #[inline(never)]
    fn evaluate_if_stale(&mut self, global: Global) -> Outcome {
        self.mention(global);
        self.evaluate(global)
    }

    /// Changes `global`, or the element that `path` leads to, and gives the value of the assignment.
    #[inline(always)]
    pub(crate) fn edit(&mut self, global: Global, path: &[i32], change: Change) -> Outcome<Value> {
        change.apply_to(&mut (self, global), path)
    }

    #[cold]
    #[inline(never)]
    fn edit_any(&mut self, global: Global, path: &[i32], change: Change) -> Outcome<Value> {
        let (author, symbol) = (self.author, self.symbol_mut(global));
        if symbol.is_quiet {
            return symbol.value.edit_any(path, change).inspect(|_| symbol.author = author);
        }
        let is_assignment = change.is_assignment();
        match &self.symbol(global).meaning {
            Meaning::Formula(_) if change.is_arithmetic() => {
                fail!("`{}` is a formula, so it cannot be raised or lowered; `=` would replace it", self.label(global))
            }
            Meaning::Variable | Meaning::Formula(_) => {}
            Meaning::Predefined(builtin) if !builtin.kind.is_fixed() => {}
            _ => fail!("`{}` is a function, so it cannot be assigned to", self.label(global)),
        }
        let result = self.symbol_mut(global).value.edit_any(path, change)?;
        if is_assignment {
            self.undefine(global);
        }
        let (author, has_sources) = (self.author, self.has_sources(global));
        let symbol = self.symbol_mut(global);
        (symbol.author, symbol.exists) = (author, true);
        let is_isolated = symbol.targets.is_empty() && !has_sources;
        symbol.is_quiet = is_isolated && matches!(symbol.meaning, Meaning::Variable) && global != AUTOCALC;
        self.written(global)?;
        Ok(result)
    }

    /// The global that `` `name` `` stands for.
    pub(crate) fn named(&mut self, name: &Value) -> Outcome<Global> {
        let Some(name) = name.as_string() else { fail!("backticks need a string, not {}", name.description()) };
        Ok(self.mention_name(name))
    }

    pub(crate) fn get_named(&mut self, name: &Value) -> Outcome<Value> {
        if name.is_undefined() { Ok(Value::UNDEFINED) } else { self.named(name).and_then(|global| self.get(global)) }
    }

    /// `whole[index]`
    #[inline(always)]
    pub(crate) fn item(&self, whole: &Value, index: Value) -> Outcome<Value> {
        let index = position(index)?;
        whole.element(index).map_or_else(|| self.absent_item(whole.clone(), index), Ok)
    }

    #[cold]
    #[inline(never)]
    fn absent_item(&self, whole: Value, index: i32) -> Outcome<Value> {
        let is_out_of_range = matches!(whole.view(), View::List(_) | View::String(_));
        if is_out_of_range && !self.is_on(ERROR_INDEX_RANGE) {
            Ok(Value::UNDEFINED)
        } else {
            Err(whole.no_element(index))
        }
    }

    /// What reading an argument that was not passed gives.
    #[cold]
    #[inline(never)]
    pub(crate) fn absent_argument(&self, number: i32) -> Outcome<Value> {
        if self.is_on(ERROR_INDEX_RANGE) { Err(missing_argument(number)) } else { Ok(Value::UNDEFINED) }
    }

    /// `$[number]`
    pub(crate) fn argument(&self, arguments: &Value, number: i32) -> Outcome<Value> {
        match arguments.element(number) {
            Some(argument) => Ok(argument),
            None if arguments.as_list().is_some() => self.absent_argument(number),
            None => self.absent_item(arguments.clone(), number),
        }
    }

    pub(crate) fn pointer_to(&self, name: Global) -> Pointer {
        Pointer { root: Root::Global { name, life: self.symbol(name).life }, path: Vec::new() }
    }

    /// A pointer to the element that `path` leads to from `start`. The element must be there.
    pub(crate) fn address(&self, mut start: Pointer, path: &[i32]) -> Outcome<Value> {
        start.path.extend_from_slice(path);
        self.peek(&start).map(|_| Value::pointer(start))
    }

    fn variable(&self, pointer: &Pointer) -> Outcome<Variable> {
        match &pointer.root {
            &Root::Global { name, life } if self.symbol(name).life == life => Ok(Variable::Global(name)),
            Root::Global { name, .. } => fail!("this points to `{}`, which has been forgotten", self.label(*name)),
            Root::Local(local) => match Shared::of(local) {
                Some(local) => Ok(Variable::Local(local)),
                None => fail!("this needs a local of a call that has returned"),
            },
        }
    }

    /// The global that `pointer` leads into, unless that is a local.
    pub(crate) fn global_of(&self, pointer: &Pointer) -> Outcome<Option<Global>> {
        self.variable(pointer).map(|_| pointer.global())
    }

    /// `value` as a pointer to follow, with what it points to brought up to date.
    pub(crate) fn pointee<'a>(&mut self, value: &'a Value) -> Outcome<&'a Pointer> {
        let View::Pointer(pointer) = value.view() else { fail!("`*` needs a pointer, not {}", value.description()) };
        if let Variable::Global(global) = self.variable(pointer)? {
            self.refresh(global)?;
        }
        Ok(pointer)
    }

    /// What is stored where `pointer` points, stale or not.
    pub(crate) fn peek(&self, pointer: &Pointer) -> Outcome<Value> {
        let whole = match self.variable(pointer)? {
            Variable::Global(global) => self.symbol(global).value.clone(),
            Variable::Local(local) => local.get(),
        };
        whole.find(&pointer.path)
    }

    /// `*pointer`
    pub(crate) fn dereference(&mut self, pointer: &Value) -> Outcome<Value> {
        if pointer.is_undefined() { Ok(Value::UNDEFINED) } else { self.pointee(pointer).and_then(|it| self.peek(it)) }
    }

    /// Changes the element that `path` leads to from where `pointer` points.
    pub(crate) fn edit_through(&mut self, pointer: &Pointer, path: &[i32], change: Change) -> Outcome<Value> {
        let joined;
        let path = match (&*pointer.path, path) {
            (only, []) | ([], only) => only,
            (first, second) => {
                joined = [first, second].concat();
                &joined
            }
        };
        match self.variable(pointer)? {
            Variable::Global(global) => self.edit(global, path, change),
            Variable::Local(local) => local.edit(path, change),
        }
    }

    /// `*pointer = value`
    pub(crate) fn store(&mut self, pointer: &Value, value: Value) -> Outcome {
        let pointer = self.pointee(pointer)?;
        self.edit_through(pointer, &[], Change::Set(value)).map(drop)
    }

    /// Where `sprintf` writes when it is given a variable, whose `address` this is: to what that points to, if anything.
    pub(crate) fn destination(&mut self, address: Value) -> Outcome<Value> {
        let held = self.dereference(&address)?;
        Ok(if matches!(held.view(), View::Pointer(_)) { held } else { address })
    }
}
