//! The tokens and comments of a text, each with what must stand before it.

use std::collections::HashMap;
use std::ops::Range;

use enigma_core::diagnostic::Span;
use enigma_syntax::lexer::{self, Kind, Token};
use enigma_syntax::tree::{Body, Command, Ending, Object, Step};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Nothing,
    Space,
    /// Before a comment that follows code.
    TwoSpaces,
    Line,
    BlankLine,
}

impl Gap {
    pub fn breaks(self) -> bool {
        self >= Self::Line
    }

    pub fn on_one_line(self) -> &'static str {
        match self {
            Self::Space => " ",
            Self::TwoSpaces => "  ",
            _ => "",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// With the index of its `}`.
    Open {
        close: usize,
    },
    Close,
    Comment,
    Other,
}

/// What a piece is the first of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// Commands joined by `|`.
    Statement,
    /// A command after a `|`.
    Piped,
    /// A test of `cond` with its function.
    Case,
    /// An object, or a key of `table` with its value.
    Object,
    /// The value of such a pair.
    Value,
    FirstCall,
    LaterCall,
    Nothing,
}

#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    pub gap: Gap,
    pub role: Role,
    pub start: Start,
    /// A line that starts with it is indented by one more level than its statement.
    pub hangs: bool,
    /// It opens a block of an `if`, all of which are spread together.
    pub is_branch: bool,
    /// Its line ends in `# allow(...)`, which covers only that line, and so it stays whole.
    pub is_pinned: bool,
}

/// What the tree says of the token at an offset.
#[derive(Clone, Copy)]
struct Mark {
    start: Start,
    hangs: bool,
    is_branch: bool,
}

pub fn of<'a>(text: &'a str, tree: &Body) -> Vec<Piece<'a>> {
    let mut marks = HashMap::new();
    tree.for_each_body(&mut |body| mark(body, &mut marks));
    let mut pieces = cut(text, &marks);
    pin(&mut pieces);
    // A block that is not all on one line is spread over lines of its own.
    let (mut open, mut last_break) = (Vec::new(), 0);
    for index in 0..pieces.len() {
        if pieces[index].gap.breaks() || pieces[index].text.contains('\n') {
            last_break = index;
        }
        match pieces[index].role {
            Role::Open { .. } => open.push(index),
            Role::Close => {
                let opening = open.pop().expect("the text has parsed");
                pieces[opening].role = Role::Open { close: index };
                if last_break > opening {
                    spread(&mut pieces, opening);
                }
            }
            _ => {}
        }
    }
    let end = pieces.len();
    break_before(&mut pieces, 0..end, Start::Statement);
    pieces
}

/// Gives each statement of the block that opens at `opening` a line, and its `}` too.
pub fn spread(pieces: &mut [Piece], opening: usize) {
    let Role::Open { close } = pieces[opening].role else { return };
    break_before(pieces, opening + 1..close, Start::Statement);
    if !pieces[close].is_pinned {
        pieces[close].gap = Gap::Line;
    }
}

/// The index after a piece, or after its block if it opens one.
pub fn skip(pieces: &[Piece], index: usize) -> usize {
    if let Role::Open { close } = pieces[index].role { close + 1 } else { index + 1 }
}

/// Starts a line at each piece in `range` that is such a `start`, outside the blocks there.
pub fn break_before(pieces: &mut [Piece], mut range: Range<usize>, start: Start) {
    while !range.is_empty() {
        let piece = &mut pieces[range.start];
        if piece.start == start && !piece.is_pinned {
            piece.gap = piece.gap.max(Gap::Line);
        }
        range.start = skip(pieces, range.start);
    }
}

/// A call is marked at its function, since the tree does not place the `!`.
fn mark(body: &Body, marks: &mut HashMap<u32, Mark>) {
    for statement in body.commands.split_inclusive(|command| command.ending == Ending::Semicolon) {
        for (position, command) in statement.iter().enumerate() {
            let called = command.steps.first().and_then(Step::called_name);
            let hangs = position > 0 || !is_rows(command);
            for (index, object) in command.objects.iter().enumerate() {
                let start = match (called, index % 2) {
                    (Some("cond"), 0) => Start::Case,
                    (Some("cond" | "table"), 1) => Start::Value,
                    _ => Start::Object,
                };
                marks.insert(object.span().start, Mark { start, hangs, is_branch: called == Some("if") });
            }
            let first = if position == 0 { Start::Statement } else { Start::Piped };
            let is_branch = called == Some("if") && !command.objects.is_empty();
            marks.insert(command.span.start, Mark { start: first, hangs: position > 0, is_branch });
            for (index, step) in command.steps.iter().enumerate().skip(command.objects.is_empty().into()) {
                if let Step::Call(function) = step {
                    let start = if index == 0 { Start::FirstCall } else { Start::LaterCall };
                    marks.insert(function.span().start, Mark { start, hangs: hangs || index > 0, is_branch: false });
                }
            }
        }
    }
}

/// Whether the objects of the command are of one rank, so that the lines that they fill are aligned.
fn is_rows(command: &Command) -> bool {
    match command.steps.first() {
        Some(Step::Call(Object::Name(name))) => matches!(&*name.text, "cond" | "table" | "list"),
        Some(Step::Call(_)) => false,
        Some(Step::Assign(..)) | None => true,
    }
}

/// Gives the pieces with the gaps that the author's line breaks and the comments call for.
fn cut<'a>(text: &'a str, marks: &HashMap<u32, Mark>) -> Vec<Piece<'a>> {
    let lexed = lexer::lex(text);
    let mut comments = lexed.comments.iter().copied().peekable();
    let mut cutter = Cutter { text, pieces: Vec::new(), end: 0, written: Gap::Line, place: Place::Commands };
    for (index, token) in lexed.tokens.iter().enumerate() {
        let first_comment = cutter.pieces.len();
        while let Some(comment) = comments.next_if(|comment| comment.start < token.span.start) {
            cutter.comment(comment);
        }
        let Some(next) = lexed.tokens.get(index + 1) else { break };
        cutter.advance(token.span);
        let is_in_command = cutter.place == Place::InCommand;
        // Without the `;`, a name that starts with `/` could become a header.
        if token.kind == Kind::Semicolon && !is_in_command && !text[next.span.range()].starts_with('/') {
            continue;
        }
        let is_called = index > 0 && lexed.tokens[index - 1].kind == Kind::Bang;
        let own = marks.get(&token.span.start).filter(|_| !is_called);
        let mark = own.or_else(|| marks.get(&next.span.start).filter(|_| token.kind == Kind::Bang));
        let mark = mark.copied().unwrap_or(Mark { start: Start::Nothing, hangs: is_in_command, is_branch: false });
        cutter.pieces[first_comment..].iter_mut().for_each(|comment| comment.hangs = mark.hangs);
        cutter.token(*token, mark);
    }
    cutter.pieces
}

struct Cutter<'a> {
    text: &'a str,
    pieces: Vec<Piece<'a>>,
    /// Where the last token or comment ended.
    end: u32,
    /// The widest gap in the text since the last piece.
    written: Gap,
    place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// After the `{` or the header of a block.
    Opening,
    /// Between commands, or in the header of the file.
    Commands,
    InCommand,
}

impl Cutter<'_> {
    fn advance(&mut self, span: Span) {
        let gap = match self.text[self.end as usize..span.start as usize].matches('\n').count() {
            0 => Gap::Space,
            1 => Gap::Line,
            _ => Gap::BlankLine,
        };
        let follows_opening = self.place == Place::Opening && self.last_role() != Some(Role::Comment);
        self.written = self.written.max(gap).min(if follows_opening { Gap::Line } else { Gap::BlankLine });
        self.end = span.end;
    }

    fn last_role(&self) -> Option<Role> {
        self.pieces.last().map(|piece| piece.role)
    }

    fn comment(&mut self, span: Span) {
        self.advance(span);
        let mark = Mark { start: Start::Nothing, hangs: false, is_branch: false };
        self.push(span, self.written.max(Gap::TwoSpaces), Role::Comment, mark);
    }

    fn token(&mut self, Token { kind, span }: Token, mark: Mark) {
        let follows_brace = matches!(self.last_role(), Some(Role::Open { .. }));
        let gap = match (kind, mark.start) {
            (Kind::Close, _) if follows_brace || !self.written.breaks() => Gap::Nothing,
            (Kind::Close, _) => Gap::Line,
            (_, Start::Statement) if follows_brace && !self.written.breaks() => Gap::Nothing,
            (_, Start::Nothing) if self.last_role() == Some(Role::Comment) => self.written,
            (_, Start::Nothing) if kind == Kind::Semicolon || self.place != Place::InCommand => Gap::Nothing,
            (_, Start::Nothing) => Gap::Space,
            _ => self.written,
        };
        let role = match kind {
            Kind::Open => Role::Open { close: 0 },
            Kind::Close => Role::Close,
            _ => Role::Other,
        };
        // A line break before a `|` moves after it.
        let carried = if kind == Kind::Pipe && !gap.breaks() { self.written } else { Gap::Space };
        self.push(span, gap, role, mark);
        self.written = carried;
        self.place = match (kind, mark.start) {
            (Kind::Open, _) => Place::Opening,
            (Kind::Semicolon | Kind::Pipe, _) => Place::Commands,
            (Kind::Close, _) | (_, Start::Statement | Start::Piped) => Place::InCommand,
            _ => self.place,
        };
    }

    fn push(&mut self, span: Span, gap: Gap, role: Role, Mark { start, hangs, is_branch }: Mark) {
        let text = self.text[span.range()].trim_end();
        self.pieces.push(Piece { text, gap, role, start, hangs, is_branch, is_pinned: false });
        self.written = Gap::Space;
    }
}

fn pin(pieces: &mut [Piece]) {
    let allows = |piece: &Piece| piece.role == Role::Comment && piece.text[1..].trim_start().starts_with("allow(");
    for line in pieces.chunk_by_mut(|_, next| !next.gap.breaks()).filter(|line| line.last().is_some_and(allows)) {
        line.iter_mut().for_each(|piece| piece.is_pinned = true);
    }
}
