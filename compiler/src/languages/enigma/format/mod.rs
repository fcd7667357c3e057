//! The formatter. It changes only white space, and drops the `;` of an empty command.
//!
//! [`pieces`] cuts the text into what may stand on a line, and says where lines must break: between statements, at comments,
//! and where the author broke a command. [`wrapping`] adds breaks until each line fits. An added break is one that an author
//! could have written, and is treated as such from then on, so formatting twice changes nothing.

mod pieces;
mod wrapping;

use enigma_core::diagnostic::Diagnostic;

use self::pieces::{Gap, Piece, Role};

/// The columns of a line, and of one level of indentation.
const WIDTH: usize = 100;
const INDENT: usize = 4;

/// The text in the one style, or its syntax errors.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let tree = enigma_syntax::parse(text)?;
    let mut pieces = pieces::of(text, &tree);
    let (mut output, mut margins, mut start) = (String::new(), Margins::default(), 0);
    while start < pieces.len() {
        let margin = margins.of(&pieces[start]);
        wrapping::fit(&mut pieces, start, margin);
        if pieces[start].gap == Gap::BlankLine && start > 0 {
            output.push('\n');
        }
        output.extend(std::iter::repeat_n(' ', margin));
        let length = 1 + pieces[start + 1..].iter().take_while(|piece| !piece.gap.breaks()).count();
        for (index, piece) in pieces[start..start + length].iter().enumerate() {
            output.extend([if index == 0 { "" } else { piece.gap.on_one_line() }, piece.text]);
            margins.pass(piece, margin);
        }
        output.push('\n');
        start += length;
    }
    Ok(output)
}

/// The indentation of the line that holds the `{` of each open block.
#[derive(Default)]
struct Margins(Vec<usize>);

impl Margins {
    /// The indentation of a line that starts with `piece`.
    fn of(&self, piece: &Piece) -> usize {
        match piece.role {
            Role::Close => self.0.last().copied().unwrap_or(0),
            _ => self.statements() + if piece.hangs { INDENT } else { 0 },
        }
    }

    fn statements(&self) -> usize {
        self.0.last().map_or(0, |margin| margin + INDENT)
    }

    fn pass(&mut self, piece: &Piece, margin: usize) {
        match piece.role {
            Role::Open { .. } => self.0.push(margin),
            Role::Close => drop(self.0.pop()),
            _ => {}
        }
    }
}
