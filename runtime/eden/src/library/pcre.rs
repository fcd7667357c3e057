//! The PCRE2 library, on bytes.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ops::Range;
use std::ptr::null_mut;

use pcre2_sys::*;

/// How often one search may backtrack, and how much memory it may take for that, before it is given up.
const MOST_STEPS: u32 = 100_000_000;
const MOST_KIBIBYTES: u32 = 1 << 20;

/// Compiling a pattern to machine code costs about as much as searching this many bytes without.
const BYTES_BEFORE_JIT: usize = 4096;

/// Where each group matched, the whole match first. Those after the last that took part are left off.
pub type Groups = Vec<Option<Range<usize>>>;

pub struct Pattern {
    code: *mut pcre2_code_8,
    found: *mut pcre2_match_data_8,
    limits: *mut pcre2_match_context_8,
    bytes_searched: usize,
}

fn message(code: c_int) -> String {
    let mut text = [0; 256];
    // SAFETY: the buffer has the length that is given.
    let length = unsafe { pcre2_get_error_message_8(code, text.as_mut_ptr(), text.len()) };
    String::from_utf8_lossy(&text[..length.max(0) as usize]).into()
}

impl Pattern {
    pub fn new(source: &[u8]) -> Result<Self, String> {
        let (mut error, mut offset) = (0, 0);
        // SAFETY: the pattern has the length that is given, and each pointer is checked before it is used.
        unsafe {
            let code = pcre2_compile_8(source.as_ptr(), source.len(), 0, &mut error, &mut offset, null_mut());
            if code.is_null() {
                return Err(format!("{}, after byte {offset}", message(error)));
            }
            let found = pcre2_match_data_create_from_pattern_8(code, null_mut());
            let limits = pcre2_match_context_create_8(null_mut());
            if found.is_null() || limits.is_null() {
                enigma_core::process::out_of_memory();
            }
            pcre2_set_match_limit_8(limits, MOST_STEPS);
            pcre2_set_heap_limit_8(limits, MOST_KIBIBYTES);
            Ok(Self { code, found, limits, bytes_searched: 0 })
        }
    }

    /// The first match that starts at `start` or later. There are no groups if there is none.
    pub fn search(&mut self, subject: &[u8], start: usize) -> Result<Groups, String> {
        let was_cold = self.bytes_searched < BYTES_BEFORE_JIT;
        self.bytes_searched = self.bytes_searched.saturating_add(subject.len() + 16);
        // SAFETY: the three pointers are live, and the subject has the length that is given. A result of `count` says that so many
        // pairs of offsets are set.
        unsafe {
            if was_cold && self.bytes_searched >= BYTES_BEFORE_JIT {
                // Where this fails, the pattern is interpreted as before.
                pcre2_jit_compile_8(self.code, PCRE2_JIT_COMPLETE);
            }
            let attempt = |options| {
                pcre2_match_8(self.code, subject.as_ptr(), subject.len(), start, options, self.found, self.limits)
            };
            // Machine code has only a small stack, and the interpreter has the heap.
            let count = match attempt(0) {
                PCRE2_ERROR_JIT_STACKLIMIT => attempt(PCRE2_NO_JIT),
                count => count,
            };
            match count {
                PCRE2_ERROR_NOMATCH => Ok(Vec::new()),
                ..0 => Err(message(count)),
                _ => {
                    let offsets =
                        std::slice::from_raw_parts(pcre2_get_ovector_pointer_8(self.found), 2 * count as usize);
                    let group = |ends: &[usize]| (ends[0] != PCRE2_UNSET).then(|| ends[0].min(ends[1])..ends[1]);
                    Ok(offsets.chunks(2).map(group).collect())
                }
            }
        }
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        // SAFETY: the pattern owns all three.
        unsafe {
            pcre2_match_context_free_8(self.limits);
            pcre2_match_data_free_8(self.found);
            pcre2_code_free_8(self.code);
        }
    }
}
