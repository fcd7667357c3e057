//! Reads the grammars in `topics/`, from which trials are written.
//!
//! A rule is a line `name:` and its alternatives, each indented by four spaces. A line that is indented further
//! continues an alternative. Rules of one name add up. An alternative is Enigma, with these marks:
//!
//! | Mark | Stands for |
//! |---|---|
//! | `[a~b~c]` | one of these |
//! | `<name>` | an alternative of that rule |
//! | `<NAME>` | the same, chosen once for the whole trial |
//! | `<&name>` | the variable `name$`, which the trial first sets to an alternative of that rule |
//! | `x$` | a name that is the same in the whole trial |
//! | `x%` | a name that is new in each use of the alternative |

use std::collections::HashMap;

#[derive(Default)]
pub struct Grammar(HashMap<String, Vec<String>>);

impl Grammar {
    pub fn read(&mut self, text: &str) {
        let mut rule = "";
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let Some(line) = line.strip_prefix("    ") else {
                rule = line.strip_suffix(':').unwrap_or_else(|| panic!("`{line}` does not start a rule"));
                continue;
            };
            let alternatives = self.0.entry(rule.into()).or_default();
            match alternatives.last_mut() {
                Some(last) if line.starts_with(' ') => *last += &format!("\n{}", line.trim_start()),
                _ => alternatives.push(line.into()),
            }
        }
    }

    pub fn alternatives(&self, rule: &str) -> &[String] {
        self.0.get(rule).unwrap_or_else(|| panic!("no rule is named `{rule}`"))
    }
}

/// Splits what follows a `[` into its choices, and the text after the matching `]`.
pub fn split_choices(text: &str) -> (Vec<&str>, &str) {
    let (mut choices, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, character) in text.char_indices() {
        match character {
            '~' | ']' if depth == 0 => {
                choices.push(&text[start..at]);
                start = at + 1;
                if character == ']' {
                    return (choices, &text[start..]);
                }
            }
            '[' => depth += 1,
            ']' => depth -= 1,
            _ => {}
        }
    }
    panic!("`[{text}` is not closed")
}
