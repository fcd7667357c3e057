//! The source line of a run-time error, with the step marked. Only `enigma run` has the source at hand.

use std::path::Path;

use crate::encoding::read_source;
use crate::fault::{Place, Position};
use crate::location;

/// How many characters of a long line are shown before the step, and in all.
const LEAD: usize = 80;
const WIDTH: usize = 140;

/// There is none for a place without a column, or in a file that is not there any more. `main` is the main file.
pub fn of(place: &Place, main: &Path) -> Option<String> {
    let path = location::find(main, Path::new(&place.file));
    // A pipe cannot be read twice.
    let path = path.filter(|path| place.position.column > 0 && path.is_file())?;
    marked(&read_source(&path).ok()?, place.position)
}

fn marked(source: &str, Position { line, column }: Position) -> Option<String> {
    let text = source.lines().nth(line.checked_sub(1)? as usize)?;
    let skipped = (column as usize - 1).saturating_sub(LEAD);
    let shown: Vec<char> =
        text.chars().skip(skipped).take(WIDTH).map(|it| if it.is_control() { ' ' } else { it }).collect();
    let (before, step) = shown.split_at_checked(column as usize - 1 - skipped)?;
    let length = step.iter().take_while(|&&it| !it.is_whitespace() && !"!=|*;{}#".contains(it)).count().max(1);
    let start = if skipped > 0 { "..." } else { "" };
    let end = if text.chars().nth(skipped + WIDTH).is_some() { "..." } else { "" };
    let (margin, indent) = (" ".repeat(line.to_string().len()), " ".repeat(start.len() + before.len()));
    Some(format!(
        "{margin} |\n{line} | {start}{}{end}\n{margin} | {indent}{}\n",
        String::from_iter(&shown),
        "^".repeat(length)
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_word_at_the_column_is_marked() {
        let shown = marked("first\n\té 0 ! divide;\n", Position { line: 2, column: 8 });
        assert_eq!(shown.unwrap(), "  |\n2 |  é 0 ! divide;\n  |        ^^^^^^\n");
    }

    #[test]
    fn a_long_line_is_cut_around_the_step() {
        let shown = marked(&format!("{0}! fail;{0}", "1; ".repeat(999)), Position { line: 1, column: 3000 }).unwrap();
        let [_, line, marks] = shown.lines().collect::<Vec<_>>()[..] else { panic!("{shown}") };
        assert_eq!((line.len(), line.find("fail")), (4 + WIDTH + 6, marks.find("^^^^")));
    }

    #[test]
    fn a_file_that_has_since_shrunk_shows_nothing() {
        assert_eq!([(1, 9), (3, 1)].map(|(line, column)| marked("short", Position { line, column })), [None, None]);
    }
}
