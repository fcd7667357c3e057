//! A C function as an Enigma function. Direct calls and libffi's share all of this, and differ only in the last step.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::OnceCell;
use std::rc::Rc;

use enigma_core::{Fault, Outcome, fail};
use enigma_runtime::code::{Body, Code, Function};
use enigma_runtime::value::{Repr, Value};

use crate::convert::{Address, Block, Keeping, Scalar, Storer, fetch, variadic_type};
use crate::format::Formatted;
use crate::platform::Platform;
use crate::syntax::parse_declaration;
use crate::types::{Signature, Type};
use crate::variadic::Further;
use crate::{boundary, dynamic, library, variadic};

/// What the compiler writes for a literal declaration.
pub struct Typed {
    /// Calls the function at an address, given where each argument is and where the result goes.
    pub invoke: unsafe fn(Address, &[Address], Address),
    /// Does what [`CFunction::call_with`] does, and sooner for the usual arguments.
    pub call_on_handles: fn(&mut [Value]) -> Outcome<Value>,
}

pub struct CFunction {
    pub name: String,
    text: String,
    pub address: Address,
    pub signature: Rc<Signature>,
    route: Route,
}

enum Route {
    Direct(Typed),
    Variadic,
    Formatted(Formatted),
    Libffi(OnceCell<dynamic::Interface>),
}

impl Route {
    fn without_compiler(signature: &Signature) -> Self {
        if signature.is_variadic { Self::Variadic } else { Self::Libffi(OnceCell::new()) }
    }
}

/// What a declaration names, once it is found.
#[derive(Clone)]
pub enum Symbol {
    Function(Rc<CFunction>),
    Variable(Address),
}

impl Symbol {
    /// `typed`, if given, must have been made from the same declaration.
    pub fn find(library: &[u8], declaration: &str, typed: Option<Typed>) -> Outcome<Self> {
        let declared = parse_declaration(declaration, Platform::HOST).map_err(Fault::new)?;
        // Loading runs the library's own code.
        enigma_core::stream::send_all();
        boundary::prepare();
        let address = library::find(library, &declared.symbol).map_err(Fault::new)?;
        let Type::Function(signature) = declared.kind else { return Ok(Self::Variable(address)) };
        let route = typed.map(Route::Direct).or(declared.formatted.map(Route::Formatted));
        let route = route.unwrap_or_else(|| Route::without_compiler(&signature));
        let function = CFunction { name: declared.name, text: declaration.into(), address, signature, route };
        Ok(Self::Function(Rc::new(function)))
    }

    pub fn to_value(&self) -> Outcome<Value> {
        match self {
            Self::Function(function) => Ok(function.clone().into_value()),
            Self::Variable(address) => address.to_value(),
        }
    }
}

impl CFunction {
    /// The function that a pointer from C points to.
    pub fn at(address: Address, signature: &Rc<Signature>) -> Value {
        boundary::prepare();
        let name = Type::pointer(Type::Function(signature.clone()), false).to_string();
        let (text, route) = (format!("({name}) {address:p}"), Route::without_compiler(signature));
        Rc::new(Self { name, text, address, signature: signature.clone(), route }).into_value()
    }

    /// The address of `function`, if it is a C function that C can call as one with this signature.
    pub fn address_as(function: &Value, signature: &Signature) -> Option<Address> {
        let Repr::Code(code) = function.repr() else { return None };
        let Body::Made(made) = &code.body else { return None };
        let function = (&**made as &dyn Any).downcast_ref::<Self>()?;
        function.signature.can_stand_for(signature).then_some(function.address)
    }

    fn into_value(self: Rc<Self>) -> Value {
        Code::made(self, [], None)
    }

    /// The arguments are handles.
    pub fn call_with(&self, sent: &mut [Value]) -> Outcome<Value> {
        let mut items = match sent {
            [only] if self.spreads_lone_list() => only.spread(usize::MAX, usize::MAX),
            _ => None,
        };
        let arguments = items.as_deref_mut().unwrap_or(sent);
        let Signature { result, parameters, .. } = &*self.signature;
        let blame = |fault: Fault| fault.about(&self.name);
        let blame_argument = |index: usize| move |fault: Fault| blame(about_argument(index, fault));

        self.count(arguments.len()).map_err(blame)?;
        let room = |kind: &Type| if matches!(kind, Type::Record(_)) { kind.size().next_multiple_of(8) } else { 8 };
        let mut frame = Block::new(parameters.iter().map(room).sum::<usize>() + room(result));
        let (mut storer, mut referents) = (Storer::new(Keeping::DuringCall), Vec::new());
        let mut offset = 0;
        for (index, (kind, argument)) in parameters.iter().zip(&*arguments).enumerate() {
            let (value, place) = (argument.peek(), &mut frame.bytes()[offset..]);
            if let Some(referent) = storer.store_argument(kind, &value, place).map_err(blame_argument(index))? {
                referents.push((index, referent));
            }
            offset += room(kind);
        }

        let mut next = frame.start();
        let take_place = |kind| {
            let place = next;
            next = next.wrapping_add(room(kind));
            place.cast()
        };
        let places: Vec<Address> = parameters.iter().map(take_place).collect();
        // SAFETY: each place holds its argument, and the rest of the frame has room for the result. That the function
        // is what its declaration says, and is sent pointers that it can use, is the program's promise, as in C.
        unsafe {
            self.invoke(arguments, &mut storer, &places, next.cast())?;
            for (index, referent) in &referents {
                referent.deliver(&mut arguments[*index]).map_err(blame_argument(*index))?;
            }
            fetch(result, next).map_err(blame)
        }
    }

    /// A fault of a callback passes through unchanged.
    unsafe fn invoke(
        &self,
        arguments: &mut [Value],
        storer: &mut Storer,
        places: &[Address],
        result: Address,
    ) -> Outcome {
        let blame = |fault: Fault| fault.about(&self.name);
        // SAFETY: the caller has filled the places as the signature says, and whatever made `self` has prepared.
        unsafe {
            match &self.route {
                Route::Direct(typed) => boundary::cross(|| (typed.invoke)(self.address, places, result)),
                Route::Formatted(formatted) => formatted.call(self, arguments, storer, places, result),
                Route::Variadic => {
                    self.signature.check(Platform::HOST).map_err(|mistake| blame(Fault::new(mistake)))?;
                    let mut further = Further::default();
                    for (index, argument) in arguments.iter().enumerate().skip(places.len()) {
                        let value = argument.peek();
                        let pushed = variadic_type(&value).and_then(|kind| further.push(kind, &value, storer));
                        pushed.map_err(|fault| blame(about_argument(index, fault)))?;
                    }
                    call_variadic(self.address, &self.signature, places, &further, result)
                }
                Route::Libffi(known) => {
                    let interface = match known.get() {
                        Some(interface) => interface,
                        None => {
                            let interface = dynamic::Interface::new(&self.signature, &[]).map_err(blame)?;
                            known.get_or_init(|| interface)
                        }
                    };
                    boundary::cross(|| interface.call(self.address, places, result))
                }
            }
        }
    }

    /// A list sent alone is the arguments, unless the only parameter could take it whole.
    fn spreads_lone_list(&self) -> bool {
        match &self.signature.parameters[..] {
            _ if self.signature.is_variadic => true,
            [Type::Record(_)] => false,
            [Type::Pointer(pointer)] => !pointer.takes_objects() || (pointer.is_const && pointer.target.is_char()),
            _ => true,
        }
    }

    fn count(&self, sent: usize) -> Outcome {
        let (wanted, is_variadic) = (self.signature.parameters.len(), self.signature.is_variadic);
        if sent < wanted || (sent > wanted && !is_variadic) {
            let (least, plural) = (if is_variadic { "at least " } else { "" }, if wanted == 1 { "" } else { "s" });
            fail!("takes {least}{wanted} argument{plural}, but was sent {sent}");
        }
        if is_variadic && sent > variadic::MOST_ARGUMENTS {
            fail!("takes at most {} arguments, but was sent {sent}", variadic::MOST_ARGUMENTS);
        }
        Ok(())
    }
}

/// # Safety
/// The function must have this signature, which has been checked, and [`boundary::prepare`] must have run. `places` must
/// hold the named arguments and `result` have room for the result, each in at least a word.
pub unsafe fn call_variadic(
    function: Address,
    signature: &Signature,
    places: &[Address],
    further: &Further,
    result: Address,
) -> Outcome {
    // SAFETY: the caller vouches for all of it.
    unsafe {
        if variadic::serves(signature, Platform::HOST) {
            return boundary::cross(|| variadic::call(function, signature, places, further, result));
        }
        let interface = dynamic::Interface::new(signature, &further.kinds)?;
        let places: Vec<_> = places.iter().copied().chain(further.places()).collect();
        boundary::cross(|| interface.call(function, &places, result))
    }
}

pub fn about_argument(index: usize, fault: Fault) -> Fault {
    fault.about(&format!("argument {}", index + 1))
}

impl Function for CFunction {
    fn text(&self) -> &[u8] {
        self.text.as_bytes()
    }

    fn call(&self, _: &Code, arguments: &mut [Value]) -> Outcome<Value> {
        match &self.route {
            Route::Direct(typed) => (typed.call_on_handles)(arguments),
            Route::Variadic | Route::Formatted(_) | Route::Libffi(_) => self.call_with(arguments),
        }
    }
}
