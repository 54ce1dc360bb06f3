//! Decodes bytes into text, regardless of the locale.
//!
//! The input is read as UTF-16 if its first bytes look like UTF-16, and otherwise as UTF-8. Any
//! byte that is not valid UTF-8 is read as Windows-1252, except for half a character at the end of
//! a line of UTF-8, which is what `cut -c` and `head -c` leave.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes input that arrives in chunks. A character may be split between chunks.
#[derive(Default)]
pub struct Decoder {
    form: Form,
    /// The bytes of an incomplete character or byte-order mark, kept until the next chunk arrives.
    held: Vec<u8>,
    line: LineSoFar,
}

/// What the bytes of the current line have shown about its encoding.
#[derive(Default)]
struct LineSoFar {
    has_utf8: bool,
    has_stray_bytes: bool,
    /// The number of ASCII capitals with which the line ends.
    capitals: usize,
}

impl LineSoFar {
    fn add(&mut self, mut valid: &str) {
        if let Some(end) = valid.rfind(['\n', '\r']) {
            *self = Self::default();
            valid = &valid[end..];
        }
        self.has_utf8 |= !valid.is_ascii();
        let before_capitals = valid.trim_end_matches(|c: char| c.is_ascii_uppercase());
        if !before_capitals.is_empty() {
            self.capitals = 0;
        }
        self.capitals = self.capitals.saturating_add(valid.len() - before_capitals.len());
    }

    /// Whether `stray`, with which the line ends, is the start of a UTF-8 character.
    fn is_cut_at(&self, stray: &[u8]) -> bool {
        // After plain ASCII the same bytes could be Latin-1, as the é of "café" is. But hardly a
        // word ends in â, or in Â, Ã, Ð or Ñ unless it is all in capitals.
        let is_no_word =
            matches!(stray, [0xC2 | 0xC3 | 0xD0 | 0xD1] | [0xE2, ..] | [0xF0, 0x9F, ..]);
        !self.has_stray_bytes
            && matches!(stray, [0xC2..=0xF4, ..])
            && (self.has_utf8 || (is_no_word && self.capitals < 2))
    }
}

#[derive(Default)]
enum Form {
    #[default]
    Undecided,
    Bytes,
    Utf16(encoding_rs::Decoder),
}

impl Decoder {
    /// Decodes `bytes`, and appends every complete character to `text`. `is_last` marks the end of
    /// the input, at which any incomplete bytes are decoded too.
    pub fn feed(&mut self, bytes: &[u8], is_last: bool, text: &mut String) {
        self.held.extend_from_slice(bytes);
        if matches!(self.form, Form::Undecided) {
            if matches!(self.held[..], [] | [0xFE | 0xFF]) && !is_last {
                return;
            }
            self.form = utf16_of(&self.held)
                .map_or(Form::Bytes, |encoding| Form::Utf16(encoding.new_decoder()));
        }
        let used = if let Form::Utf16(decoder) = &mut self.form {
            text.reserve(decoder.max_utf8_buffer_length(self.held.len()).unwrap_or_default());
            decoder.decode_to_string(&self.held, text, is_last).1
        } else {
            decode_bytes(&self.held, is_last, &mut self.line, text)
        };
        self.held.drain(..used);
    }
}

fn utf16_of(start: &[u8]) -> Option<&'static Encoding> {
    // UTF-16 without a byte-order mark is recognised by its ASCII characters, each of which has one
    // zero byte. Count the zero bytes at even and at odd offsets.
    let mut zeros = [0; 2];
    if start.len() % 2 == 0 {
        for (index, &byte) in start.iter().enumerate() {
            zeros[index % 2] += usize::from(byte == 0);
        }
    }
    let many = start.len().max(4) / 4 + 1;
    match start {
        [0xFF, 0xFE, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] => Some(UTF_16BE),
        _ if zeros[0] == 0 && zeros[1] >= many => Some(UTF_16LE),
        _ if zeros[1] == 0 && zeros[0] >= many => Some(UTF_16BE),
        _ => None,
    }
}

/// Decodes UTF-8, with Windows-1252 for invalid bytes, and returns the number of bytes consumed. An
/// incomplete character at the end is left unconsumed unless `is_last` is true.
fn decode_bytes(mut bytes: &[u8], is_last: bool, line: &mut LineSoFar, text: &mut String) -> usize {
    let total = bytes.len();
    loop {
        let error = match std::str::from_utf8(bytes) {
            Ok(all) => {
                line.add(all);
                text.push_str(all);
                return total;
            }
            Err(error) => error,
        };
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        let valid = String::from_utf8_lossy(valid);
        line.add(&valid);
        text.push_str(&valid);
        let stray = match error.error_len() {
            Some(length) => length,
            None if is_last => rest.len(),
            None => return total - rest.len(),
        };
        let (stray, after) = rest.split_at(stray);
        if !(matches!(after, [] | [b'\n' | b'\r', ..]) && line.is_cut_at(stray)) {
            line.has_stray_bytes = true;
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(stray).0);
        }
        bytes = after;
    }
}

/// Decodes a whole file. Removes byte-order marks and any trailing Ctrl-Z or NUL characters, which
/// editors may add, and converts all line endings to `\n`.
pub fn decode_file(bytes: &[u8]) -> String {
    let mut text = String::new();
    Decoder::default().feed(bytes, true, &mut text);
    let text = text.trim_end_matches(['\x1A', '\0']).replace('\u{FEFF}', "");
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "30°C äöü € \u{1F514}";

    fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    }

    #[test]
    fn text_is_the_same_wherever_a_read_ends() {
        let marked = format!("\u{FEFF}{SAMPLE}");
        let forms =
            [SAMPLE.into(), utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)];
        for bytes in forms {
            for size in 1..=5 {
                let (mut decoder, mut text) = (Decoder::default(), String::new());
                bytes.chunks(size).for_each(|chunk| decoder.feed(chunk, false, &mut text));
                assert_eq!(text, SAMPLE);
            }
        }
    }

    #[test]
    fn utf16_is_known_without_its_mark() {
        assert_eq!(decode_file(&utf16(SAMPLE, u16::to_le_bytes)), SAMPLE);
        assert_eq!(decode_file(&utf16(SAMPLE, u16::to_be_bytes)), SAMPLE);
        assert_eq!(decode_file(b"one\0two\0x"), "one\0two\0x");
    }

    #[test]
    fn half_a_character_at_the_end_of_a_line_of_utf8_is_dropped() {
        for (bytes, expected) in [
            (&b"Fr\xC3\xBCh Gr\xC3\ncaf\xE9\r\n"[..], "Früh Gr\ncafé\r\n"),
            (b"\xD0\x94\xD0", "Д"),
            (b"\xE6\x97\xA5\xE6\x9C\n", "日\n"),
            (b"21.5\xC2\n5 \xE2\x82\nok \xF0\x9F\x98", "21.5\n5 \nok "),
            (b"by M\xC3\nIt\xE2\nvi\xF0", "by M\nIt\nvið"),
            (
                b"AMANH\xC3\n\xABcaf\xE9\xBB\n\xE4 \xC3\n\xC3\xA4 30\xB0",
                "AMANHÃ\n«café»\nä Ã\nä 30°",
            ),
        ] {
            for size in [1, 3, bytes.len()] {
                let (mut decoder, mut text) = (Decoder::default(), String::new());
                bytes.chunks(size).for_each(|chunk| decoder.feed(chunk, false, &mut text));
                decoder.feed(&[], true, &mut text);
                assert_eq!(text, expected);
            }
        }
    }

    #[test]
    fn stray_bytes_are_windows_1252_even_beside_utf8() {
        assert_eq!(decode_file(b"30\xB0C \x80 \xC3\xA4 caf\xE9"), "30°C € ä café");
    }
}
