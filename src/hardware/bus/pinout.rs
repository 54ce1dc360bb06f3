//! The mapping from each pin of the panel to the line that drives it. The type parameter `Line`
//! identifies that line, which may be a GPIO line of the host or a bit of an I2C expander.

use std::collections::BTreeMap;

use crate::hardware::hd44780::{Pin, Width};

/// A complete wiring: RS, E and four or eight data lines, with R/W and E2 where they are wired.
#[derive(Clone, Debug, PartialEq)]
pub struct Pinout<Line> {
    lines: BTreeMap<Pin, Line>,
}

impl<Line> Pinout<Line> {
    /// Returns the pinout, or `None` if `lines` lacks a required pin.
    pub fn new(lines: BTreeMap<Pin, Line>) -> Option<Self> {
        let missing = Self::missing(|pin| lines.contains_key(&pin));
        if missing.is_empty() { Some(Self { lines }) } else { None }
    }

    /// Returns the required pins that are not wired. RS, E and D4 to D7 are always required. If any
    /// of D0 to D3 is wired, all four of those are required too.
    pub fn missing(is_wired: impl Fn(Pin) -> bool) -> Vec<Pin> {
        let is_wide = Pin::DATA[..4].iter().any(|&pin| is_wired(pin));
        let data = &Pin::DATA[if is_wide { 0 } else { 4 }..];
        [Pin::Rs, Pin::E].iter().chain(data).copied().filter(|&pin| !is_wired(pin)).collect()
    }

    pub fn get(&self, pin: Pin) -> Option<&Line> {
        self.lines.get(&pin)
    }

    /// Returns each wired pin with its line, control pins first.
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
