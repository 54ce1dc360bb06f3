//! Parses unsigned integers that a user has typed.

/// Reads decimal, `0x` hexadecimal or `0b` binary.
pub fn parse_integer(text: &str) -> Option<u32> {
    let text = text.trim().to_ascii_lowercase().replace('_', "");
    match text.split_at_checked(2) {
        Some(("0x", digits)) => u32::from_str_radix(digits, 16).ok(),
        Some(("0b", digits)) => u32::from_str_radix(digits, 2).ok(),
        _ => text.parse().ok(),
    }
}
