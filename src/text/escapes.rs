//! Expands the backslash escapes of `print -e`.
//!
//! The escapes `\0` to `\7` name a CGRAM slot, and `\xNN` names a raw character code of the
//! controller. Such a code is stored in the text as a *carrier*, which is a private-use character
//! from U+10FF00 to U+10FFFF. Input cannot forge a carrier, because [`disarm`] replaces any that it
//! contains before the escapes are expanded.

use std::borrow::Cow;

use crate::{
    hardware::hd44780::Code,
    sys::failure::{Refusal, excerpt},
};

const FIRST_CARRIER: u32 = 0x10_FF00;

/// Returns the code that `character` carries, or `None` if it is not a carrier.
pub fn carried_code(character: char) -> Option<Code> {
    u8::try_from(u32::from(character).checked_sub(FIRST_CARRIER)?).ok().map(Code::from)
}

/// Replaces every carrier in `text` with U+FFFD, the replacement character.
pub fn disarm(text: &str) -> Cow<'_, str> {
    // In UTF-8 every carrier starts with the byte 0xF4, and searching for one byte is much quicker
    // than checking each character.
    if !text.as_bytes().contains(&0xF4) {
        return text.into();
    }
    text.replace(|character| carried_code(character).is_some(), "\u{FFFD}").into()
}

/// Expands the escapes in text that arrives in chunks. An escape may be split between chunks.
#[derive(Default)]
pub struct Unescaper {
    /// The start of an incomplete escape, including its backslash.
    held: String,
}

enum Escape {
    Complete(char),
    Unfinished,
    Bad,
}

impl Unescaper {
    pub fn feed(&mut self, text: &str, is_last: bool) -> Result<String, Refusal> {
        let mut plain = String::with_capacity(text.len());
        for character in text.chars() {
            if self.held.is_empty() && character != '\\' {
                plain.push(character);
                continue;
            }
            self.held.push(character);
            match read(&self.held[1..]) {
                Escape::Complete(meaning) => {
                    plain.push(meaning);
                    self.held.clear();
                }
                Escape::Unfinished => {}
                Escape::Bad => return Err(self.refusal()),
            }
        }
        if is_last && !self.held.is_empty() { Err(self.refusal()) } else { Ok(plain) }
    }

    fn refusal(&self) -> Refusal {
        let known = r"\n, \t, \\, \0 to \7, \xNN and \u{...}";
        Refusal(format!("{} is not an escape; -e knows {known}", excerpt(self.held.trim_end())))
    }
}

/// Returns advice if `text` has backslashes that will not do what they seem meant to do.
/// `reads_escapes` says whether `-e` was given.
pub fn escape_advice(text: &[u8], reads_escapes: bool) -> Option<String> {
    if !text.contains(&b'\\') {
        return None;
    }
    let text = String::from_utf8_lossy(text).replace(r"\\", "");
    if reads_escapes {
        return octal_habit(&text);
    }
    let has_escape = Unescaper::default().feed(&text, true).is_ok_and(|plain| plain != text);
    has_escape.then(|| r"a backslash is shown as it is; add -e for escapes such as \n".into())
}

/// Returns a warning if `text` has what looks like an octal escape for a code above 0x7F. For
/// example, `printf` reads `\337` as one byte, but `print -e` reads it as slot 3 followed by `37`.
fn octal_habit(text: &str) -> Option<String> {
    for escape in text.split('\\').skip(1) {
        let Some(digits) = escape.get(..3) else { continue };
        if let Ok(code @ 0x80..) = u8::from_str_radix(digits, 8) {
            let name =
                if code == 0xDF { "the degree sign".into() } else { format!("code {digits}") };
            let (slot, rest) = digits.split_at(1);
            return Some(format!(
                r"-e has no octal, so \{digits} is slot {slot} and then {rest}; for {name}, write \x{code:02X}"
            ));
        }
    }
    None
}

/// Parses the characters that have followed a backslash so far.
fn read(escape: &str) -> Escape {
    let meaning = match escape.as_bytes() {
        [b'n'] => Some('\n'),
        [b't'] => Some('\t'),
        [b'\\'] => Some('\\'),
        [slot @ b'0'..=b'7'] => carrier((slot - b'0').into()),
        [b'x', digits @ ..] if is_hex(digits) && digits.len() == 2 => {
            hex(&escape[1..]).and_then(carrier)
        }
        [b'u', b'{', digits @ .., b'}'] => hex(&escape[2..2 + digits.len()])
            .and_then(char::from_u32)
            .filter(|&character| carried_code(character).is_none()),
        [] | [b'u'] => return Escape::Unfinished,
        [b'x', digits @ ..] | [b'u', b'{', digits @ ..] if is_hex(digits) && digits.len() <= 6 => {
            return Escape::Unfinished;
        }
        _ => None,
    };
    meaning.map_or(Escape::Bad, Escape::Complete)
}

fn is_hex(digits: &[u8]) -> bool {
    digits.iter().all(u8::is_ascii_hexdigit)
}

fn hex(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok()
}

fn carrier(code: u32) -> Option<char> {
    char::from_u32(FIRST_CARRIER + code)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_escape_may_be_split_across_reads() {
        let mut unescaper = Unescaper::default();
        let parts = [r"a\", r"n\u{2", r"0ac}\x", r"DF\3"];
        let text = parts.map(|part| unescaper.feed(part, false).unwrap()).concat();
        assert!(text.starts_with("a\n€"));
        let codes: Vec<u8> = text.chars().filter_map(carried_code).map(u8::from).collect();
        assert_eq!(codes, [0xDF, 3]);
    }

    #[test]
    fn a_bad_escape_is_refused() {
        for text in
            [r"\q", r"\8", r"\xG0", r"\x1", "\\", r"\u{}", r"\u{D800}", r"\u{10FF00}", r"\é"]
        {
            assert!(Unescaper::default().feed(text, true).is_err(), "{text}");
        }
    }

    #[test]
    fn an_octal_code_gets_advice_and_a_slot_before_digits_does_not() {
        let advice =
            r"-e has no octal, so \337 is slot 3 and then 37; for the degree sign, write \xDF";
        assert_eq!(escape_advice(br"21\337C", true).as_deref(), Some(advice));
        assert_eq!(escape_advice(br"\021C \150% \\337 \3", true), None);
    }

    #[test]
    fn input_cannot_forge_a_code() {
        assert_eq!(disarm("a\u{10FF00}\u{10FFFF}"), "a\u{FFFD}\u{FFFD}");
    }
}
