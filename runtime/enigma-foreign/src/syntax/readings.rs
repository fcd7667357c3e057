//! Reads a text once for each way that its open conditions could go, and accepts it only if they make no difference.
//!
//! So `#ifdef __USE_GNU` around a pasted prototype does no harm, and around a member of a struct it is refused.

use super::lexer::{self, Piece};
use super::preprocessor::{Doubted, Preprocessor, UNENDED};
use super::stream::Stream;
use super::{Budget, NOTHING_DECLARED, Parsed, Parser};
use crate::platform::Platform;

const MOST_READINGS: usize = 256;

pub struct Reader<T> {
    pub parse: fn(&mut Parser) -> Parsed<T>,
    pub agree: fn(&T, &T) -> bool,
}

impl<T> Reader<T> {
    pub fn read(&self, text: &str, platform: Platform) -> Parsed<T> {
        let (pieces, budget) = (lexer::pieces(text)?, Budget::default());
        match self.every_way(&pieces, Doubted::OfHeaders, platform, &budget) {
            // Whoever pasted `#ifdef HAVE_THIS` around the only declaration means to have it.
            Err(error) if error == NOTHING_DECLARED || error == UNENDED => {
                self.every_way(&pieces, Doubted::All, platform, &budget)
            }
            outcome => outcome,
        }
    }

    fn every_way(&self, pieces: &[Piece], doubted: Doubted, platform: Platform, budget: &Budget) -> Parsed<T> {
        let (mut assumptions, mut first_error, mut changed) = (Vec::new(), None, "");
        // With its count of tokens, since the longest reading defines the most.
        let mut best: Option<(T, usize)> = None;
        for _ in 0..MOST_READINGS {
            let mut preprocessor = Preprocessor::new(platform, budget, doubted, &mut assumptions);
            let outcome = preprocessor.run(pieces).and_then(|tokens| {
                let mut parser = Parser::new(platform, budget);
                parser.stream = Stream::new(&tokens, platform)?;
                let read = (self.parse)(&mut parser)?;
                parser.stream.finish().map(|()| (read, tokens.len()))
            });
            match (outcome, &best) {
                (Err(error), _) if preprocessor.is_curtailed => first_error = first_error.or(Some(error)),
                (Err(error), _) => return Err(error),
                (Ok((read, _)), Some((known, _))) if !(self.agree)(&read, known) => break,
                (Ok((_, length)), Some((_, known))) if length <= *known => {}
                (Ok(read), _) => best = Some(read),
            }
            while assumptions.pop_if(|last| !last.holds).is_some() {}
            let Some(last) = assumptions.last_mut() else {
                return best.map(|(read, _)| read).ok_or_else(|| first_error.unwrap_or_default());
            };
            (last.holds, changed) = (false, last.name);
        }
        Err(format!(
            "the C text depends on `{changed}`, which a header may define; put a `#define` or `#undef` for it first"
        ))
    }
}
