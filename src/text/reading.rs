//! The value of a bar, as a program printed it.

/// Each multiplies by a further 1024, as in `df -h`.
const MULTIPLIERS: &str = "KMGT";
/// What may follow one. After any other letter it is the start of a word, such as `Tasks`.
const BINARY_UNITS: [&str; 6] = ["i", "b", "ib", "b/s", "ib/s", "/s"];
/// With these it multiplies by 1000.
const METRIC_UNITS: [&str; 7] = ["hz", "w", "wh", "bps", "bit", "bit/s", "bits/sec"];

/// The K, M, G or T after a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Multiplier {
    pub letter: char,
    power: i32,
    /// 1000 or 1024. `None` if no unit follows the letter, so that the base depends on the context.
    base: Option<f64>,
}

/// A number, or a percentage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    /// The number as it was written, without its multiplier.
    pub digits: f64,
    pub multiplier: Option<Multiplier>,
    pub is_percent: bool,
    /// Whether words came before the number.
    pub is_named: bool,
}

impl Reading {
    /// One number, perhaps with a name before it and a unit after it. Of two numbers, either could
    /// be the one that is meant, so that is no reading.
    pub fn parse(text: &str) -> Option<Self> {
        let is_named = text.trim_start().starts_with(char::is_alphabetic);
        let text = without_name(text.trim()).replace('−', "-");
        let end = text.rfind(|c: char| c.is_ascii_digit() || c == '.')? + 1;
        let unit = text[end..].trim();
        let is_hex = text.starts_with("0x");
        if is_hex || unit.contains(char::is_whitespace) {
            return None;
        }
        let reading = Self {
            digits: decimal(&text[..end])?,
            multiplier: multiplier(unit),
            is_percent: unit == "%",
            is_named,
        };
        reading.number().is_finite().then_some(reading)
    }

    pub fn number(self) -> f64 {
        self.number_beside(self)
    }

    /// The number, for comparing with `other`. A bare `1500M` means 1500 MHz beside `750MHz`, and
    /// 1500 MiB beside anything that is not metric.
    fn number_beside(self, other: Self) -> f64 {
        let Some(own) = self.multiplier else { return self.digits };
        let base = own.base.or(other.multiplier.and_then(|multiplier| multiplier.base));
        self.digits * base.unwrap_or(1024.0).powi(own.power)
    }

    /// How much of a bar from `min` to `max` this reading fills.
    pub fn share_of(self, min: Self, max: Self) -> f64 {
        if self.is_percent {
            return self.digits / 100.0;
        }
        let (low, high) = (min.number_beside(self), max.number_beside(self));
        (self.number_beside(max) - low) / (high - low)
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

fn multiplier(unit: &str) -> Option<Multiplier> {
    // A small `m` or `g` is more likely metres, milli or grams.
    let letter = unit.chars().next().map(|first| if first == 'k' { 'K' } else { first })?;
    let power = MULTIPLIERS.find(letter)? as i32 + 1;
    let base = match unit[1..].to_lowercase().as_str() {
        "" => None,
        rest if BINARY_UNITS.contains(&rest) => Some(1024.0),
        rest if METRIC_UNITS.contains(&rest) => Some(1000.0),
        _ => return None,
    };
    Some(Multiplier { letter, power, base })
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
            let reading = Reading::parse(text).unwrap();
            assert_eq!((reading.number(), reading.is_percent), (number, false), "{text}");
        }
        let reading = Reading::parse("Use: 9 %").unwrap();
        assert_eq!((reading.number(), reading.is_percent), (9.0, true));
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
