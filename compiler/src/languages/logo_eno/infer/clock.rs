//! When code can run.
//!
//! Time is told by the line that is running outside all procedures. The code on a line there runs only after every
//! earlier statement of the sections around it, and only a loop goes back.

use crate::languages::logo_eno::ir::Line;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Clock {
    pub earliest: Line,
    /// Nothing that this line or a later one does can come before the code.
    pub horizon: Line,
}

impl Clock {
    /// The clock of a procedure or function, which may be called again at any later time.
    pub fn from(earliest: Line) -> Self {
        Self { earliest, horizon: Line::MAX }
    }
}
