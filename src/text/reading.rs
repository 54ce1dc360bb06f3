//! The value of a bar, as a program printed it.

/// A number, or a percentage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub number: f64,
    pub is_percent: bool,
}

impl Reading {
    pub fn parse(text: &str) -> Option<Self> {
        let percentage = text.trim_end().strip_suffix('%');
        let number = decimal(percentage.unwrap_or(text).trim())?;
        Some(Self { number, is_percent: percentage.is_some() })
    }

    /// How much of a bar it fills.
    pub fn share_of(self, max: f64) -> f64 {
        self.number / if self.is_percent { 100.0 } else { max }
    }
}

fn decimal(text: &str) -> Option<f64> {
    // A decimal comma is the work of a locale, but `1,234` could as well be a thousand.
    let number: f64 = match text.split_once(',') {
        Some((whole, decimals)) if decimals.len() != 3 => {
            format!("{whole}.{decimals}").parse().ok()?
        }
        _ => text.parse().ok()?,
    };
    if number.is_finite() { Some(number) } else { None }
}
