//! The value of a bar, as a program printed it.

/// Each multiplies by a further 1024, as in `df -h`.
const MULTIPLIERS: &str = "KMGT";
/// What may follow one. After any other letter it is the start of a word, such as `Tasks`.
const BINARY_UNITS: [&str; 7] = ["", "i", "b", "ib", "b/s", "ib/s", "/s"];
/// With these it multiplies by 1000.
const METRIC_UNITS: [&str; 7] = ["hz", "w", "wh", "bps", "bit", "bit/s", "bits/sec"];

/// A number, or a percentage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub number: f64,
    pub is_percent: bool,
}

impl Reading {
    /// One number, perhaps with a name before it and a unit after it. Of two numbers, either could
    /// be the one that is meant, so that is no reading.
    pub fn parse(text: &str) -> Option<Self> {
        let text = without_name(text.trim()).replace('−', "-");
        let end = text.rfind(|c: char| c.is_ascii_digit() || c == '.')? + 1;
        let unit = text[end..].trim();
        let is_hex = text.starts_with("0x");
        if is_hex || unit.contains(char::is_whitespace) {
            return None;
        }
        let number = decimal(&text[..end])? * multiplier(unit);
        if number.is_finite() { Some(Self { number, is_percent: unit == "%" }) } else { None }
    }

    /// How much it fills of a bar from `min` to `max`.
    pub fn share_of(self, min: f64, max: f64) -> f64 {
        if self.is_percent { self.number / 100.0 } else { (self.number - min) / (max - min) }
    }
}

/// A name starts with a letter, and ends in `=` or `:` unless it is a single word.
fn without_name(text: &str) -> &str {
    if !text.starts_with(char::is_alphabetic) {
        return text;
    }
    let named = text.split_once(['=', ':']).or_else(|| text.split_once(char::is_whitespace));
    named.map_or(text, |(_, value)| value.trim_start())
}

fn multiplier(unit: &str) -> f64 {
    let Some((letter, rest)) = unit.split_at_checked(1) else { return 1.0 };
    let Some(index) = MULTIPLIERS.find(&letter.to_uppercase()) else { return 1.0 };
    let rest = rest.to_lowercase();
    // A small `m` or `g` is more likely metres, milli or grams.
    let is_multiplier = MULTIPLIERS.contains(letter) || letter == "k";
    let base: f64 = if is_multiplier && BINARY_UNITS.contains(&rest.as_str()) {
        1024.0
    } else if is_multiplier && METRIC_UNITS.contains(&rest.as_str()) {
        1000.0
    } else {
        1.0
    };
    base.powi(index as i32 + 1)
}

fn decimal(text: &str) -> Option<f64> {
    // A decimal comma is the work of a locale, but `1,234` could as well be a thousand.
    match text.split_once(',') {
        Some((whole, decimals)) if decimals.len() != 3 => {
            format!("{whole}.{decimals}").parse().ok()
        }
        _ => text.parse().ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_may_have_a_name_and_a_unit() {
        for (text, number) in [
            ("temp=48.3'C", 48.3),
            ("temp1:  +48,5°C", 48.5),
            ("Signal level=-60 dBm", -60.0),
            ("Load .5", 0.5),
            ("1e3", 1000.0),
            ("800M", 800.0 * 1024.0 * 1024.0),
            ("MemFree: 2 kB", 2048.0),
            ("1.5Gi", 1.5 * 1024.0 * 1024.0 * 1024.0),
            ("600 MHz", 6e8),
            ("12 ms", 12.0),
            ("500g", 500.0),
            ("3 Tasks", 3.0),
        ] {
            assert_eq!(Reading::parse(text), Some(Reading { number, is_percent: false }), "{text}");
        }
        assert_eq!(Reading::parse("Use: 9 %"), Some(Reading { number: 9.0, is_percent: true }));
    }

    #[test]
    fn what_holds_no_one_number_is_no_reading() {
        for text in [
            "",
            "NaN",
            "inf",
            "1e999",
            "1,234",
            "12:30",
            "3/4",
            "1 2",
            "0xFF",
            "cpu0",
            "a=1 b=2",
            "read error 5",
            "2 files are missing",
            "10.0.0.1",
            "2026-12-21",
        ] {
            assert_eq!(Reading::parse(text), None, "{text}");
        }
    }
}
