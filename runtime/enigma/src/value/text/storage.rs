//! How a [`Text`] is laid out: in its word, or behind a counted head. All the unsafe code of strings is here, and none of
//! it relies on what the characters are.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZeroU64;
use std::ops::{Deref, Range};
use std::{ptr, slice};

use enigma_core::allocator::Allocator;
use enigma_core::process::out_of_memory;

use super::chars::{Chars, Width};

const _: () = assert!(cfg!(target_endian = "little"), "an inline text is read from its word in this order");

/// The most ASCII characters that fit in the word.
pub(super) const LONGEST_INLINE: usize = 7;
/// A string shorter than this is copied rather than given a head that shares another's characters.
const SHORTEST_SLICE: usize = 48;

const INLINE: u64 = 0x01;
const INLINE_LENGTH: u64 = 0x0E;
const NOT_ASCII: u64 = 0x10;
const ABSENT: u64 = 0x20;
const ONE_ASCII: u8 = 0x03;
const ADDRESS: u64 = !7;

/// A string in one word.
///
/// | Lowest byte | The rest |
/// |---|---|
/// | `0000_LLL1` | `LLL` ASCII characters, then zeros |
/// | `0001_0011` | one other character, in the upper half |
/// | `0010_0001` | zeros: [`Text::NONE`] |
/// | `...._.WW0` | the address of a [`Head`], whose characters have the [`Width`] `WW` |
///
/// A string that can be inline always is, so two words that differ are equal strings only if both have heads.
#[repr(transparent)]
pub struct Text(NonZeroU64, PhantomData<*mut Head>);

/// A *holder* is followed by room for `capacity` characters, and starts there. A *slice* has no capacity, and is one of the
/// owners of the holder whose characters it shows. Characters that some head shows are initialised and never change.
#[repr(C, align(8))]
struct Head {
    owners: usize,
    first: *mut u8,
    len: usize,
    capacity: usize,
    role: Role,
}

union Role {
    /// Of a holder: no slice ends beyond both this and `len`.
    used: usize,
    /// Of a slice.
    holder: *mut Head,
}

/// A text that is known to be inline, and so needs no counting.
pub struct Short(ManuallyDrop<Text>);

/// A text that an out-of-line function borrows in a register.
struct Borrowed<'a>(ManuallyDrop<Text>, PhantomData<&'a Text>);

impl Text {
    /// No string at all. Its length is 0, and it equals only itself.
    pub const NONE: Self = Self::inline(ABSENT);
    pub const EMPTY: Self = Self::inline(0);

    /// Whether [`Self::short`] takes `text`.
    pub const fn is_inline(text: &str) -> bool {
        match text.as_bytes() {
            [first @ 0x80..=0xFF, ..] => text.len() == first.leading_ones() as usize,
            bytes => bytes.len() <= LONGEST_INLINE && bytes.is_ascii(),
        }
    }

    /// Up to seven ASCII characters, or any one character.
    pub const fn short(text: &str) -> Self {
        assert!(Self::is_inline(text), "the text does not fit in a word");
        let bytes = text.as_bytes();
        if bytes.is_ascii() {
            return Self::packed(bytes);
        }
        let (mut code, mut index) = ((bytes[0] & 0x7F >> bytes.len()) as u32, 1);
        while index < bytes.len() {
            code = code << 6 | (bytes[index] & 0x3F) as u32;
            index += 1;
        }
        Self::character(code)
    }

    #[inline(always)]
    pub const fn character(code: u32) -> Self {
        let code = code as u64;
        Self::inline(ONE_ASCII as u64 | if code < 0x80 { code << 8 } else { code << 32 | NOT_ASCII })
    }

    #[inline(always)]
    const fn inline(bits: u64) -> Self {
        Self(NonZeroU64::new(bits | INLINE).unwrap(), PhantomData)
    }

    /// `bytes` are at most [`LONGEST_INLINE`]. The pieces overlap, so that no length needs a loop.
    #[inline(always)]
    pub(super) const fn packed(bytes: &[u8]) -> Self {
        let len = bytes.len();
        let characters = match (bytes.first_chunk(), bytes.last_chunk()) {
            (Some(&first), Some(&last)) => {
                u32::from_le_bytes(first) as u64 | (u32::from_le_bytes(last) as u64) << (8 * (len - 4))
            }
            _ if len == 0 => 0,
            _ => {
                let (middle, last) = (len / 2, len - 1);
                bytes[0] as u64 | (bytes[middle] as u64) << (8 * middle) | (bytes[last] as u64) << (8 * last)
            }
        };
        Self::inline(characters << 8 | (len as u64) << 1 & INLINE_LENGTH)
    }

    /// A new holder of `parts`, which are too long to be inline, with room for at least `capacity` characters.
    #[inline]
    pub(super) fn holding<const N: usize>(parts: [Chars; N], width: Width, capacity: usize) -> Self {
        let text = Self::allocated(width, capacity.max(parts.iter().map(|part| part.len()).sum()));
        let head = text.address();
        for part in parts {
            // SAFETY: the holder is new, with room for all the parts.
            unsafe {
                write(part, (*head).first.add(width.bytes((*head).len)), width);
                (*head).len += part.len();
            }
        }
        text
    }

    /// A new holder of `text`, which is too long to be inline. Its stretches of ASCII are widened many characters at a time.
    pub(super) fn widened(mut text: &str, width: Width) -> Self {
        let (widened, mut len) = (Self::allocated(width, text.chars().count()), 0);
        while !text.is_empty() {
            let (piece, rest) = (32..36).find_map(|end| text.split_at_checked(end)).unwrap_or((text, ""));
            // SAFETY: the holder is new, with room for the characters of all the pieces, and `len` counts those before.
            unsafe {
                let target = (*widened.address()).first.add(width.bytes(len));
                len += match piece.is_ascii() {
                    true => write_codes(piece.bytes().map(u32::from), target, width),
                    false => write_codes(piece.chars().map(u32::from), target, width),
                };
                (*widened.address()).len = len;
            }
            text = rest;
        }
        widened
    }

    /// A new holder of the first `count` of `codes`, which are too many to be inline.
    pub(super) fn collected(codes: impl Iterator<Item = u32>, width: Width, count: usize) -> Self {
        let text = Self::allocated(width, count);
        // SAFETY: the holder is new, with room for `count` characters.
        unsafe { (*text.address()).len = write_codes(codes.take(count), (*text.address()).first, width) };
        text
    }

    #[inline(always)]
    fn allocated(width: Width, capacity: usize) -> Self {
        let (layout, capacity) = holder_layout(width, capacity);
        // SAFETY: the layout starts with a head, and the allocator never gives null.
        unsafe {
            let head = Allocator.alloc(layout).cast::<Head>();
            head.write(Head { owners: 1, first: head.add(1).cast(), len: 0, capacity, role: Role { used: 0 } });
            Self::owning(head, width)
        }
    }

    /// # Safety
    /// `head` is live, has characters of this width, and counts the result among its owners.
    #[inline(always)]
    unsafe fn owning(head: *mut Head, width: Width) -> Self {
        // SAFETY: a live head is not at address 0.
        Self(unsafe { NonZeroU64::new_unchecked(head.expose_provenance() as u64 | (width as u64) << 1) }, PhantomData)
    }

    /// A new slice.
    ///
    /// # Safety
    /// `holder` is live, and has `len` initialised characters of this width at `first`, which end within what it has used.
    unsafe fn showing(holder: *mut Head, first: *mut u8, len: usize, width: Width) -> Self {
        // SAFETY: the allocator never gives null, and the caller sees to the rest.
        unsafe {
            let head = Allocator.alloc(Layout::new::<Head>()).cast::<Head>();
            head.write(Head { owners: 1, first, len, capacity: 0, role: Role { holder } });
            (*holder).owners += 1;
            Self::owning(head, width)
        }
    }

    /// For an inline text, a number that no other text has.
    #[inline(always)]
    pub(crate) const fn word(&self) -> u64 {
        self.0.get()
    }

    #[inline(always)]
    pub(crate) const fn has_head(&self) -> bool {
        self.word() & INLINE == 0
    }

    #[inline(always)]
    fn has_ascii_head(&self) -> bool {
        self.word() & !ADDRESS == 0
    }

    #[inline(always)]
    pub(super) fn is_inline_ascii(&self) -> bool {
        self.word() & (INLINE | NOT_ASCII | ABSENT) == INLINE
    }

    #[inline(always)]
    fn inline_len(&self) -> usize {
        ((self.word() & INLINE_LENGTH) >> 1) as usize
    }

    /// Of the head, if there is one.
    #[inline(always)]
    fn address(&self) -> *mut Head {
        ptr::with_exposed_provenance_mut((self.word() & ADDRESS) as usize)
    }

    /// Of the head's characters, if there is one.
    #[inline(always)]
    fn width(&self) -> Width {
        match self.word() & !ADDRESS {
            0 => Width::Ascii,
            2 => Width::Narrow,
            _ => Width::Wide,
        }
    }

    #[inline(always)]
    fn borrowed(&self) -> Borrowed<'_> {
        Borrowed(ManuallyDrop::new(Self(self.0, PhantomData)), PhantomData)
    }

    #[inline(always)]
    pub fn is_none(&self) -> bool {
        self.word() == INLINE | ABSENT
    }

    /// Whether there is a character.
    #[inline(always)]
    pub fn is_true(&self) -> bool {
        self.word() & (INLINE | INLINE_LENGTH) != INLINE
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        !self.is_true()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        // SAFETY: a head lives as long as its owners.
        if self.has_head() { unsafe { (*self.address()).len } } else { self.inline_len() }
    }

    #[inline(always)]
    pub fn chars(&self) -> Chars<'_> {
        let own = ptr::from_ref(self);
        // SAFETY: the characters that a head shows live as long as it does, and do not change. Inline ones are within the
        // word, and a `u32` in its upper half is aligned.
        unsafe {
            if self.has_head() {
                let (first, len) = ((*self.address()).first, (*self.address()).len);
                match self.width() {
                    Width::Ascii => Chars::Ascii(slice::from_raw_parts(first, len)),
                    Width::Narrow => Chars::Narrow(slice::from_raw_parts(first.cast(), len)),
                    Width::Wide => Chars::Wide(slice::from_raw_parts(first.cast(), len)),
                }
            } else if self.word() & NOT_ASCII == 0 {
                Chars::Ascii(slice::from_raw_parts(own.cast::<u8>().add(1), self.inline_len()))
            } else {
                Chars::Wide(slice::from_raw_parts(own.cast::<u32>().add(1), 1))
            }
        }
    }

    #[inline(always)]
    pub fn code_at(&self, index: usize) -> Option<u32> {
        if index >= self.len() {
            return None;
        }
        if !self.has_head() {
            let word = self.word();
            return Some(if word & NOT_ASCII == 0 { (word >> (8 * index + 8)) & 0x7F } else { word >> 32 } as u32);
        }
        // SAFETY: the head shows a character of its width at `index`.
        Some(unsafe {
            let first = (*self.address()).first;
            match self.width() {
                Width::Ascii => (first.add(index).read() & 0x7F).into(),
                Width::Narrow => first.cast::<u16>().add(index).read().into(),
                Width::Wide => first.cast::<u32>().add(index).read(),
            }
        })
    }

    /// The characters in `range`, without a copy, if they are many and at least a quarter of their holder's. That bounds
    /// the memory that a slice keeps alive, and still lets a loop that drops one character at a time run in linear time.
    #[inline]
    pub(super) fn shared_part(&self, range: &Range<usize>) -> Option<Self> {
        if range.len() < SHORTEST_SLICE || range.end > self.len() {
            return None;
        }
        // SAFETY: a text this long has a head, which shows all of `range`.
        unsafe {
            let (holder, width) = (holder_of(self.address()), self.width());
            let first = (*self.address()).first.add(width.bytes(range.start));
            (range.len() >= used(holder) / 4).then(|| Self::showing(holder, first, range.len(), width))
        }
    }

    /// The same string, keeping alive no more memory than it needs.
    pub(crate) fn compact(&self) -> Self {
        // SAFETY: a head lives as long as its owners.
        let has_slack = self.has_head() && unsafe { (*self.address()).capacity }.wrapping_sub(self.len()) >= 8;
        if has_slack { self.chars().into() } else { self.clone() }
    }

    /// Adds `more` to the end.
    #[inline(always)]
    pub fn push(&mut self, more: &Self) {
        if more.word() as u8 == ONE_ASCII {
            let (head, byte) = (self.address(), (more.word() >> 8) as u8);
            if self.has_ascii_head() {
                // SAFETY: only a holder has a capacity, and nothing else shows the characters of one that has one owner.
                unsafe {
                    let len = (*head).len;
                    if (*head).owners == 1 && len < (*head).capacity {
                        (*head).len = len + 1;
                        return (*head).first.add(len).write(byte);
                    }
                }
            } else if self.is_inline_ascii() && self.inline_len() < LONGEST_INLINE {
                return self.0 = self.joined_inline(more).into_word();
            }
        }
        self.0 = std::mem::take(self).joined(more.borrowed()).into_word();
    }

    #[inline(always)]
    fn into_word(self) -> NonZeroU64 {
        ManuallyDrop::new(self).0
    }

    /// Both are inline and ASCII, and fit together.
    #[inline(always)]
    fn joined_inline(&self, more: &Self) -> Self {
        let characters = (more.word() & !0xFF) << (8 * self.inline_len());
        Self::inline((self.word() + (more.word() & INLINE_LENGTH)) | characters)
    }

    #[inline(never)]
    fn joined(self, more: Borrowed) -> Self {
        let more: &Self = &more.0;
        let len = self.len() + more.len();
        if self.is_inline_ascii() && more.is_inline_ascii() && len <= LONGEST_INLINE {
            return self.joined_inline(more);
        }
        if more.is_empty() {
            return self;
        }
        if self.is_empty() {
            return more.clone();
        }
        let more = more.chars();
        let own_width = if self.has_head() { self.width() } else { self.chars().least_width() };
        let width = if more.width() <= own_width { own_width } else { own_width.max(more.least_width()) };
        if self.has_head() && width == own_width {
            // SAFETY: there is a head.
            return unsafe { self.extended(more) };
        }
        self.copied_with(more, width)
    }

    fn copied_with(&self, more: Chars, width: Width) -> Self {
        Self::holding([self.chars(), more], width, (2 * self.len()).max(24))
    }

    /// Adds `more` in the same storage, if no other head shows what follows this one's end.
    ///
    /// # Safety
    /// `self` has a head.
    #[inline(always)]
    unsafe fn extended(self, more: Chars) -> Self {
        let (mut head, width, len) = (self.address(), self.width(), self.len() + more.len());
        // SAFETY: what is written lies within the holder's capacity, and no head that is still owned shows it. So it is
        // not part of `more`, whose owner also keeps a holder from being moved.
        unsafe {
            let holder = holder_of(head);
            let start = (*head).first.offset_from_unsigned((*holder).first) >> width as usize;
            let is_alone = (*head).owners == 1 && (*holder).owners == 1;
            if is_alone && head == holder {
                std::mem::forget(self);
                if len > (*head).capacity {
                    head = grown(head, width, len.max(2 * (*head).len));
                }
                write(more, (*head).first.add(width.bytes((*head).len)), width);
                ((*head).len, (*head).role.used) = (len, 0);
                return Self::owning(head, width);
            }
            let is_last = is_alone || start + (*head).len == used(holder);
            if !is_last || start + len > (*holder).capacity || len < SHORTEST_SLICE {
                return self.copied_with(more, width);
            }
            write(more, (*head).first.add(width.bytes((*head).len)), width);
            (*holder).role.used = start + len;
            if is_alone {
                (*holder).len = 0;
            }
            if (*head).owners == 1 {
                (*head).len = len;
                return self;
            }
            Self::showing(holder, (*head).first, len, width)
        }
    }
}

/// The layout of a holder with room for at least `capacity` characters, and how many it has room for, which is not 0.
#[inline(always)]
fn holder_layout(width: Width, capacity: usize) -> (Layout, usize) {
    if capacity > isize::MAX as usize / 8 {
        out_of_memory();
    }
    let bytes = width.bytes(capacity.max(1)).next_multiple_of(align_of::<Head>());
    // SAFETY: the size is well below `isize::MAX`.
    let layout = unsafe { Layout::from_size_align_unchecked(size_of::<Head>() + bytes, align_of::<Head>()) };
    (layout, bytes >> width as usize)
}

/// # Safety
/// `head` is live.
#[inline(always)]
unsafe fn holder_of(head: *mut Head) -> *mut Head {
    // SAFETY: a head without capacity is a slice.
    unsafe { if (*head).capacity == 0 { (*head).role.holder } else { head } }
}

/// # Safety
/// `holder` is a live holder.
#[inline(always)]
unsafe fn used(holder: *mut Head) -> usize {
    // SAFETY: as above.
    unsafe { (*holder).role.used.max((*holder).len) }
}

/// # Safety
/// The caller is the only owner of `holder`, which has this width and less than this capacity.
#[cold]
unsafe fn grown(holder: *mut Head, width: Width, capacity: usize) -> *mut Head {
    let (layout, capacity) = holder_layout(width, capacity);
    // SAFETY: the block was made with the old layout, and nothing points into it but its own head.
    unsafe {
        let (old, _) = holder_layout(width, (*holder).capacity);
        let holder = Allocator.realloc(holder.cast(), old, layout.size()).cast::<Head>();
        ((*holder).first, (*holder).capacity) = (holder.add(1).cast(), capacity);
        holder
    }
}

/// # Safety
/// `head` has this width, and no owner is left.
#[inline(never)]
unsafe fn free(head: *mut Head, width: Width) {
    // SAFETY: the block was made with this layout, and a slice owns its holder.
    unsafe {
        if (*head).capacity == 0 {
            drop(Text::owning((*head).role.holder, width));
            Allocator.dealloc(head.cast(), Layout::new::<Head>());
        } else {
            Allocator.dealloc(head.cast(), holder_layout(width, (*head).capacity).0);
        }
    }
}

/// # Safety
/// `target` has aligned room for `chars` at this width, apart from them.
#[inline(always)]
unsafe fn write(chars: Chars, target: *mut u8, width: Width) {
    // SAFETY: as above.
    unsafe {
        match (chars, width) {
            (Chars::Ascii(bytes), Width::Ascii) => target.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()),
            _ => write_other(chars, target, width),
        }
    }
}

/// # Safety
/// As for [`write`].
unsafe fn write_other(chars: Chars, target: *mut u8, width: Width) {
    // SAFETY: as above.
    unsafe {
        match chars {
            Chars::Ascii(codes) => write_codes(codes.iter().map(|&code| code.into()), target, width),
            Chars::Narrow(codes) => write_codes(codes.iter().map(|&code| code.into()), target, width),
            Chars::Wide(codes) => write_codes(codes.iter().copied(), target, width),
        };
    }
}

/// Gives how many there were.
///
/// # Safety
/// `target` has aligned room for `codes` at this width.
#[inline(always)]
unsafe fn write_codes(codes: impl Iterator<Item = u32>, target: *mut u8, width: Width) -> usize {
    #[inline(always)]
    fn numbered(codes: impl Iterator<Item = u32>, write: impl Fn(usize, u32)) -> usize {
        codes.fold(0, |index, code| {
            write(index, code);
            index + 1
        })
    }
    // SAFETY: as above.
    unsafe {
        match width {
            Width::Ascii => numbered(codes, |index, code| target.add(index).write(code as u8)),
            Width::Narrow => numbered(codes, |index, code| target.cast::<u16>().add(index).write(code as u16)),
            Width::Wide => numbered(codes, |index, code| target.cast::<u32>().add(index).write(code)),
        }
    }
}

impl Clone for Text {
    #[inline(always)]
    fn clone(&self) -> Self {
        if self.has_head() {
            // SAFETY: the head is live, and a text is neither `Send` nor `Sync`. The count never wraps in practice, since
            // that takes centuries of forgotten clones.
            unsafe { (*self.address()).owners += 1 };
        }
        Self(self.0, PhantomData)
    }
}

impl Drop for Text {
    #[inline(always)]
    fn drop(&mut self) {
        if self.has_head() {
            // SAFETY: as for `clone`; and the last owner may free the head.
            unsafe {
                (*self.address()).owners -= 1;
                if (*self.address()).owners == 0 {
                    free(self.address(), self.width());
                }
            }
        }
    }
}

impl PartialEq for Text {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        #[inline(never)]
        fn have_equal_chars(left: Borrowed, right: Borrowed) -> bool {
            left.0.chars().equals(right.0.chars())
        }
        self.0 == other.0
            || (self.has_head() && other.has_head() && have_equal_chars(self.borrowed(), other.borrowed()))
    }
}

impl Short {
    /// Gives back a text that has a head.
    #[inline(always)]
    pub(crate) fn new(text: Text) -> Result<Self, Text> {
        if text.has_head() { Err(text) } else { Ok(Self(ManuallyDrop::new(text))) }
    }

    pub(crate) const fn of(text: &str) -> Self {
        Self(ManuallyDrop::new(Text::short(text)))
    }

    #[inline(always)]
    pub(crate) fn into_text(self) -> Text {
        Text::inline(self.word())
    }
}

impl Clone for Short {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(ManuallyDrop::new(Text::inline(self.word())))
    }
}

impl Deref for Short {
    type Target = Text;

    #[inline(always)]
    fn deref(&self) -> &Text {
        &self.0
    }
}
