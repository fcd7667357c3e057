//! Finds the elements of a value, and changes them.

use enigma_core::{Fault, Outcome, fail};

use super::join::Extension;
use super::{Value, View, operators};

/// What an assignment or a list statement does to its target.
pub enum Change {
    Set(Value),
    /// Sets the target to the result of a join.
    Extend(Extension),
    Add(Value),
    Subtract(Value),
    /// Adds, and gives the value from before.
    StepAfter(i32),
    Append(Value),
    Insert(Value, Value),
    Delete(Value),
    Shift,
}

/// A value as an index.
#[inline(always)]
pub fn position(index: Value) -> Outcome<i32> {
    #[cold]
    #[inline(never)]
    fn position_of_any(index: Value) -> Outcome<i32> {
        index.as_code().ok_or_else(|| Fault::new(format!("an index must be an int, not {}", index.description())))
    }
    index.as_int().map_or_else(|| position_of_any(index), Ok)
}

#[cold]
pub fn missing_argument(number: i32) -> Fault {
    Fault::new(format!("there is no argument {number} in this call"))
}

/// Where `index`, which counts from 1, is in a slice. Anything below 1 is far out of range.
#[inline(always)]
fn offset(index: i32) -> usize {
    (index as usize).wrapping_sub(1)
}

impl Value {
    /// The element at `index` of a list or string, if there is one.
    #[inline(always)]
    pub fn element(&self, index: i32) -> Option<Self> {
        match self.as_list() {
            Some(items) => items.get(offset(index)).cloned(),
            None => self.as_string()?.get(offset(index)).copied().map(Self::char),
        }
    }

    /// Why there is no element at `index`.
    #[cold]
    pub fn no_element(&self, index: i32) -> Fault {
        Fault::new(match self.view() {
            View::List(items) => format!("index {index} is out of range for a list of length {}", items.len()),
            View::String(bytes) => format!("index {index} is out of range for a string of length {}", bytes.len()),
            _ => format!("only a list or a string can be indexed, not {}", self.description()),
        })
    }

    /// The element that `path` leads to.
    pub fn find(self, path: &[i32]) -> Outcome<Self> {
        path.iter().try_fold(self, |whole, &index| whole.element(index).ok_or_else(|| whole.no_element(index)))
    }

    /// Applies `change` to the element that `path` leads to, and gives the value of the assignment.
    #[inline(always)]
    pub fn edit(&mut self, path: &[i32], change: Change) -> Outcome<Self> {
        change.apply_to(self, path)
    }

    #[inline(always)]
    pub(crate) fn unshared_element(&mut self, path: &[i32]) -> Option<&mut Self> {
        let mut target = self;
        for &index in path {
            target = target.as_unshared_list()?.get_mut(offset(index))?;
        }
        Some(target)
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn edit_any(&mut self, path: &[i32], change: Change) -> Outcome<Self> {
        let mut target = self;
        for (depth, &index) in path.iter().enumerate() {
            let Some(element) = target.element(index) else { return Err(target.no_element(index)) };
            if target.as_string().is_some() {
                return target.edit_character(index, element.find(&path[depth + 1..])?, change);
            }
            drop(element);
            target.change_list(|items| items.reserve(0));
            let Some(items) = target.as_unshared_list() else { unreachable!("the list was just made its own") };
            target = &mut items[offset(index)];
        }
        change.apply(target)
    }

    fn edit_character(&mut self, index: i32, mut character: Self, change: Change) -> Outcome<Self> {
        let is_old_wanted = matches!(change, Change::StepAfter(_));
        let result = change.apply(&mut character)?;
        let Some(code) = character.as_code() else { fail!("a string holds chars, not {}", character.description()) };
        self.change_string(|bytes| match code as u8 {
            0 => *bytes = bytes[..offset(index)].into(),
            byte => bytes.make_mut()[offset(index)] = byte,
        });
        Ok(if is_old_wanted { result } else { Self::char(code as u8) })
    }
}

/// A variable, as [`Change::apply_to`] needs it.
pub trait Editable {
    /// The element that `path` leads to, if it can be changed with nothing else to do.
    fn plain_element(&mut self, path: &[i32]) -> Option<&mut Value>;

    /// Does any change.
    fn edit_slowly(&mut self, path: &[i32], change: Change) -> Outcome<Value>;
}

impl Editable for Value {
    #[inline(always)]
    fn plain_element(&mut self, path: &[i32]) -> Option<&mut Value> {
        self.unshared_element(path)
    }

    #[inline(always)]
    fn edit_slowly(&mut self, path: &[i32], change: Change) -> Outcome<Value> {
        // Lending a copy of the word lets `self` stay in a register.
        let mut moved = self.take();
        let result = moved.edit_any(path, change);
        std::mem::forget(std::mem::replace(self, moved));
        result
    }
}

/// Adds to an int in place, and gives its old value.
#[inline(always)]
fn raise_int(variable: &mut impl Editable, path: &[i32], amount: i32) -> Option<i32> {
    let target = variable.plain_element(path)?;
    let old = target.as_int()?;
    *target = Value::int(old.wrapping_add(amount));
    Some(old)
}

impl Change {
    /// Whether the target's old value plays no part.
    pub(crate) fn is_assignment(&self) -> bool {
        matches!(self, Self::Set(_) | Self::Extend(_))
    }

    pub(crate) fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Add(_) | Self::Subtract(_) | Self::StepAfter(_))
    }

    /// Does this change, and gives the value of the assignment.
    ///
    /// Where this is inlined only one arm is left. Each makes its change anew for the slow way, so that the quick way
    /// need not put it in memory.
    #[inline(always)]
    pub(crate) fn apply_to(self, variable: &mut impl Editable, path: &[i32]) -> Outcome<Value> {
        match self {
            Self::Set(value) => match variable.plain_element(path) {
                Some(target) => {
                    drop(std::mem::replace(target, value.clone()));
                    Ok(value)
                }
                None => variable.edit_slowly(path, Self::Set(value)),
            },
            Self::Append(item) => match variable.plain_element(path) {
                Some(target) if target.as_list().is_some() => {
                    target.change_list(|items| items.push(item));
                    Ok(Value::UNDEFINED)
                }
                _ => variable.edit_slowly(path, Self::Append(item)),
            },
            Self::StepAfter(step) => {
                // This variant owns nothing, and dropping it would be a call.
                std::mem::forget(self);
                match raise_int(variable, path, step) {
                    Some(old) => Ok(Value::int(old)),
                    None => variable.edit_slowly(path, Self::StepAfter(step)),
                }
            }
            Self::Add(amount) => {
                if let Some(step) = amount.as_int()
                    && let Some(old) = raise_int(variable, path, step)
                {
                    return Ok(Value::int(old.wrapping_add(step)));
                }
                variable.edit_slowly(path, Self::Add(amount))
            }
            Self::Subtract(amount) => {
                if let Some(step) = amount.as_int()
                    && let Some(old) = raise_int(variable, path, step.wrapping_neg())
                {
                    return Ok(Value::int(old.wrapping_sub(step)));
                }
                variable.edit_slowly(path, Self::Subtract(amount))
            }
            other => variable.edit_slowly(path, other),
        }
    }

    fn apply(self, target: &mut Value) -> Outcome<Value> {
        match self {
            Self::Set(value) => *target = value,
            Self::Extend(extension) => {
                *target = Value::UNDEFINED;
                *target = extension.finish()?;
            }
            Self::Add(amount) => *target = adjusted(target, amount, operators::add)?,
            Self::Subtract(amount) => *target = adjusted(target, amount, operators::subtract)?,
            Self::StepAfter(step) => {
                let new = adjusted(target, Value::int(step), operators::add)?;
                return Ok(std::mem::replace(target, new));
            }
            Self::Append(item) => return insert("append", target, None, item),
            Self::Insert(index, item) => return insert("insert", target, Some(position(index)?), item),
            Self::Delete(index) => return remove("delete", target, position(index)?),
            Self::Shift if target.as_list().is_some_and(<[_]>::is_empty) => fail!("`shift` cannot take an empty list"),
            Self::Shift => return remove("shift", target, 1),
        }
        Ok(target.clone())
    }
}

/// The result of `+=` or `-=`. A char stays a char.
fn adjusted(old: &Value, amount: Value, operator: fn(Value, Value) -> Outcome<Value>) -> Outcome<Value> {
    let is_numeric = |value: &Value| value.as_code().is_some() || value.as_float().is_some();
    if !is_numeric(old) || !is_numeric(&amount) {
        fail!("cannot raise or lower {} by {}", old.description(), amount.description());
    }
    let new = operator(old.clone(), amount)?;
    Ok(match (old.view(), new.as_int()) {
        (View::Char(_), Some(code)) => Value::char(code as u8),
        _ => new,
    })
}

fn list_length(statement: &str, target: &Value) -> Outcome<usize> {
    let Some(items) = target.as_list() else { fail!("`{statement}` needs a list, not {}", target.description()) };
    Ok(items.len())
}

fn insert(statement: &str, target: &mut Value, index: Option<i32>, item: Value) -> Outcome<Value> {
    let length = list_length(statement, target)?;
    if let Some(index) = index.filter(|&index| offset(index) > length) {
        return Err(target.no_element(index));
    }
    target.change_list(|items| {
        items.push(item);
        items.make_mut()[index.map_or(length, offset)..].rotate_right(1);
    });
    Ok(Value::UNDEFINED)
}

fn remove(statement: &str, target: &mut Value, index: i32) -> Outcome<Value> {
    if offset(index) >= list_length(statement, target)? {
        return Err(target.no_element(index));
    }
    target.change_list(|items| {
        items.make_mut()[offset(index)..].rotate_left(1);
        items.pop();
    });
    Ok(Value::UNDEFINED)
}
