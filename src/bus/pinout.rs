//! Which line each pin of the panel is wired to.

use std::collections::BTreeMap;

use crate::hd44780::{Pin, Width};

/// A complete wiring: RS, E and four or eight data lines, with R/W and E2 where they are wired.
#[derive(Clone, Debug, PartialEq)]
pub struct Pinout<Line> {
    lines: BTreeMap<Pin, Line>,
}

impl<Line> Pinout<Line> {
    /// `None` if a pin is missing.
    pub fn new(lines: BTreeMap<Pin, Line>) -> Option<Self> {
        let missing = Self::missing(|pin| lines.contains_key(&pin));
        if missing.is_empty() { Some(Self { lines }) } else { None }
    }

    /// The pins that a wiring still needs.
    pub fn missing(is_wired: impl Fn(Pin) -> bool) -> Vec<Pin> {
        let is_wide = Pin::DATA[..4].iter().any(|&pin| is_wired(pin));
        let data = &Pin::DATA[if is_wide { 0 } else { 4 }..];
        [Pin::Rs, Pin::E].iter().chain(data).copied().filter(|&pin| !is_wired(pin)).collect()
    }

    pub fn get(&self, pin: Pin) -> Option<&Line> {
        self.lines.get(&pin)
    }

    /// The wired pins, control pins first.
    pub fn iter(&self) -> impl Iterator<Item = (Pin, &Line)> {
        Pin::all().filter_map(|pin| Some((pin, self.get(pin)?)))
    }

    pub fn map<Other>(&self, convert: impl Fn(&Line) -> Other) -> Pinout<Other> {
        Pinout { lines: self.lines.iter().map(|(&pin, line)| (pin, convert(line))).collect() }
    }

    pub fn width(&self) -> Width {
        if self.lines.contains_key(&Pin::D0) { Width::Eight } else { Width::Four }
    }
}
