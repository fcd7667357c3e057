//! Runs the blocks of `act`, `if`, `loop`, `while` and `each` on the slots of the call that they are written in.

use enigma_core::{Outcome, interrupt};
use enigma_runtime::Value;
use enigma_runtime::builtins::control::Walk;

use super::Frame;
use crate::step::{Block, Destination, InPlace, Operand};

impl InPlace {
    /// The objects of the command, but for its blocks.
    pub fn operands(&self) -> &[Operand] {
        match self {
            Self::Run(_, sent) => sent,
            Self::If(operand, ..) | Self::Each(operand, _) => std::slice::from_ref(operand),
            Self::Loop(_) | Self::While(..) => &[],
        }
    }
}

impl Frame<'_> {
    #[inline(never)]
    pub(super) fn in_place(&self, in_place: &InPlace, destination: &Destination) -> Outcome {
        let mut result = Value::NONE;
        match in_place {
            InPlace::Run(block, sent) => {
                self.bind_operands(block, sent)?;
                result = self.finish(block)?;
            }
            InPlace::If(condition, yes, no) => {
                if let Some(chosen) = if self.truth(condition)? { Some(yes) } else { no.as_ref() } {
                    result = self.enter(chosen)?;
                }
            }
            InPlace::Loop(body) => {
                while self.enter(body)?.is_true() {
                    interrupt::check()?;
                }
            }
            InPlace::While(test, body) => {
                while self.enter(test)?.is_true() {
                    self.enter(body)?;
                    interrupt::check()?;
                }
            }
            InPlace::Each(walked, body) => self.each(walked, body)?,
        }
        self.deliver(result, destination);
        Ok(())
    }

    #[inline(never)]
    fn each(&self, walked: &Operand, body: &Block) -> Outcome {
        let walked = Walk::over(self.copy(walked)?)?;
        for index in 0..Walk::passes(&walked) {
            self.bind(body, &mut [Walk::item(&walked, index)]);
            self.finish(body)?;
            interrupt::check()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn bind_operands(&self, block: &Block, sent: &[Operand]) -> Outcome {
        if sent.is_empty() {
            self.bind(block, &mut []);
            return Ok(());
        }
        self.bind_several(block, sent)
    }

    #[inline(never)]
    fn bind_several(&self, block: &Block, sent: &[Operand]) -> Outcome {
        self.with_handles(sent, |handles| {
            self.bind(block, handles);
            Ok(())
        })
    }

    #[inline(always)]
    fn enter(&self, block: &Block) -> Outcome<Value> {
        self.bind(block, &mut []);
        self.finish(block)
    }

    #[inline(always)]
    fn finish(&self, block: &Block) -> Outcome<Value> {
        let outcome = self.run(block);
        self.slots[block.slots.clone()].iter().for_each(|slot| slot.set(Value::UNBOUND));
        outcome
    }
}
