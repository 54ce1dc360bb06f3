//! Decodes bytes into text, regardless of the locale.
//!
//! The input is read as UTF-16 if its first bytes look like UTF-16, and otherwise as UTF-8. Any
//! byte that is not valid UTF-8 is read as Windows-1252.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes input that arrives in chunks. A character may be split between chunks.
#[derive(Default)]
pub struct Decoder {
    form: Form,
    /// The bytes of an incomplete character or byte-order mark, kept until the next chunk arrives.
    held: Vec<u8>,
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
            decode_bytes(&self.held, is_last, text)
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
fn decode_bytes(mut bytes: &[u8], is_last: bool, text: &mut String) -> usize {
    let total = bytes.len();
    loop {
        let error = match std::str::from_utf8(bytes) {
            Ok(all) => {
                text.push_str(all);
                return total;
            }
            Err(error) => error,
        };
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        text.push_str(&String::from_utf8_lossy(valid));
        let stray = match error.error_len() {
            Some(length) => length,
            None if is_last => rest.len(),
            None => return total - rest.len(),
        };
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(&rest[..stray]).0);
        bytes = &rest[stray..];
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
    fn stray_bytes_are_windows_1252_even_beside_utf8() {
        assert_eq!(decode_file(b"30\xB0C \x80 \xC3\xA4 caf\xE9"), "30°C € ä café");
    }
}
