//! Parses the value for a bar graph from another program's output, such as `temp=48.3'C` or `800M`.

/// The multiplier letters in ascending order. By default K is 1024, M is 1024², and so on, as in
/// `df -h`.
const MULTIPLIERS: &str = "KMGT";
/// The suffixes, in lower case, after which a multiplier letter means a power of 1024, as in `KiB`.
/// A letter whose suffix is in neither this list nor the next is not a multiplier, but the start of
/// a word such as `Tasks`.
const BINARY_UNITS: [&str; 6] = ["i", "b", "ib", "b/s", "ib/s", "/s"];
/// The suffixes, in lower case, after which a multiplier letter means a power of 1000, as in `MHz`.
const METRIC_UNITS: [&str; 7] = ["hz", "w", "wh", "bps", "bit", "bit/s", "bits/sec"];

/// The K, M, G or T after a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Multiplier {
    pub letter: char,
    power: i32,
    /// The base, which is 1000 or 1024. It is `None` if no unit follows the letter, and
    /// `Reading::number_beside` then chooses it.
    base: Option<f64>,
}

/// A parsed value, which is a number or a percentage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    /// The number as it was written, without its multiplier.
    pub digits: f64,
    pub multiplier: Option<Multiplier>,
    pub is_percent: bool,
    /// Whether a name came before the number, as in `Load 0.5`.
    pub is_named: bool,
}

impl Reading {
    /// Parses one number, with an optional name before it and an optional unit after it. Returns
    /// `None` for any other text. That includes text with two numbers, because either could be the
    /// one that is meant.
    pub fn parse(text: &str) -> Option<Self> {
        let is_named = starts_with_name(text);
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

    /// Returns the percentage in a progress line such as `Downloading 45% of 3 MB`. Returns `None`
    /// unless the line has exactly one.
    pub fn percentage_in(line: &str) -> Option<Self> {
        let mut numbers = Vec::new();
        for (before, after) in line.split('%').zip(line.split('%').skip(1)) {
            let before = before.strip_suffix(' ').unwrap_or(before);
            let rest =
                before.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
            // Dots may lead up to the number, as in `Copying...45%`.
            let number = before[rest.len()..].rsplit("..").next()?;
            let is_led_up_to = rest.len() + number.len() < before.len();
            // In `file1%20a` the sign is part of a word.
            let is_in_word = after.starts_with(char::is_alphanumeric)
                || (rest.ends_with(|c: char| c.is_ascii_alphanumeric()) && !is_led_up_to);
            if number.ends_with(|c: char| c.is_ascii_digit()) && !is_in_word {
                numbers.push((number, rest.strip_suffix(['-', '−'])));
            }
        }
        let [(number, before_dash)] = numbers[..] else { return None };
        let sign = match before_dash.map(|text| text.chars().next_back()) {
            // A range such as `10-20%` has two percentages.
            Some(Some('0'..='9')) => return None,
            Some(None | Some(' ' | '(' | ':' | '=')) => -1.0,
            _ => 1.0,
        };
        let digits = decimal(number).filter(|digits| digits.is_finite())? * sign;
        Some(Self { digits, multiplier: None, is_percent: true, is_named: starts_with_name(line) })
    }

    pub fn number(self) -> f64 {
        self.number_beside(&[])
    }

    /// Returns the number with its multiplier applied. A multiplier that has no unit takes its base
    /// from the first of `others` that has one. For example, `1500M` means 1500 MHz beside `750MHz`,
    /// and otherwise 1500 MiB.
    pub fn number_beside(self, others: &[Self]) -> f64 {
        let Some(own) = self.multiplier else { return self.digits };
        let base = own.base.or(others.iter().find_map(|other| other.multiplier?.base));
        self.digits * base.unwrap_or(1024.0).powi(own.power)
    }

    /// Returns the fraction of a bar from `min` to `max` that this reading fills, or `None` if that
    /// range is empty in this reading's unit. A percentage ignores `min` and `max`.
    pub fn share_of(self, min: Self, max: Self) -> Option<f64> {
        if self.is_percent {
            return Some(self.digits / 100.0);
        }
        let all = [self, max, min];
        let [value, high, low] = all.map(|reading| reading.number_beside(&all));
        (high > low).then(|| (value - low) / (high - low))
    }
}

fn starts_with_name(text: &str) -> bool {
    text.trim_start().starts_with(char::is_alphabetic)
}

/// Removes the name before a value, if there is one. A name starts with a letter. It ends at the
/// first `=` or `:`, or at the first whitespace if the text has neither.
fn without_name(text: &str) -> &str {
    if !text.starts_with(char::is_alphabetic) {
        return text;
    }
    let named = text.split_once(['=', ':']).or_else(|| text.split_once(char::is_whitespace));
    named.map_or(text, |(_, value)| value.trim_start())
}

fn multiplier(unit: &str) -> Option<Multiplier> {
    // Only `k` is accepted in lower case. An `m` or `g` more probably means metres, milli or grams.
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
    // Some locales print a decimal comma, so accept one. Reject a comma before exactly three
    // digits, as in `1,234`, because it could equally be a thousands separator.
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
    fn a_progress_line_is_its_only_percentage() {
        for (line, expected) in [
            ("    104,857,600  45%   99.82MB/s    0:00:01 (xfr#1, to-chk=0/1)", Some(45.0)),
            ("Downloading 45% of 3 MB", Some(45.0)),
            ("###### 45.2%", Some(45.2)),
            ("a%20b1%20c.iso  45,5 %[===>   ] 1.2M", Some(45.5)),
            (" 45%|████   | 45/100 [00:04<00:05]", Some(45.0)),
            ("Copying...45% done", Some(45.0)),
            ("[-----45%-----]", Some(45.0)),
            ("ACME 12.5 -3% today", Some(-3.0)),
            ("cpu 45% mem 60%", None),
            ("rain 10-20% today", None),
            ("1,234% of 2", None),
            ("% Total % Received", None),
        ] {
            assert_eq!(Reading::percentage_in(line).map(Reading::number), expected, "{line}");
        }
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
