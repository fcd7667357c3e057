//! How a message shows a text that may be long.

const SHOWN_CHARACTERS: usize = 40;

/// The start of `text` in quotes, with dots after it if there is more.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(SHOWN_CHARACTERS).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "..." } else { "" })
}
