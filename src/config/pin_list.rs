//! Reads the value of `lcd config --pins`, which gives the line of each pin of a bare panel.

use super::lines::NamedLines;
use crate::{
    hardware::bus::gpio::{LineSpec, soc},
    hardware::hd44780::Pin,
    sys::failure::{Refusal, excerpt, refuse},
};

/// The order of Arduino's and Adafruit's libraries.
const ORDER: [Pin; 6] = [Pin::Rs, Pin::E, Pin::D4, Pin::D5, Pin::D6, Pin::D7];

pub struct PinList {
    /// Each pin, with the value that the config gets for it.
    pub(super) values: Vec<(Pin, String)>,
    /// The line of each value, with a Raspberry Pi's names turned into its numbers.
    lines: Vec<LineSpec>,
}

impl PinList {
    pub fn parse(text: &str) -> Result<Self, Refusal> {
        let items: Vec<&str> = text.split(',').collect();
        if items.len() != ORDER.len() {
            refuse!(
                "--pins takes 6 values, and {} has {}; give the lines of RS, E, D4, D5, D6 and D7, \
                 with commas, as in --pins 7,8,25,24,23,18. R/W goes to ground",
                excerpt(text),
                items.len()
            );
        }
        let mut list = Self { values: Vec::new(), lines: Vec::new() };
        for (pin, item) in ORDER.into_iter().zip(items) {
            let item = item.trim().trim_matches(['"', '\'']);
            // No line's name has the punctuation of a program, such as `rs=7` or `board.D7`.
            let is_code = item.contains(['"', '\\', '=', '(', ')']) || item.starts_with("board.");
            if is_code || item.contains(char::is_control) {
                refuse!("--pins: {pin} cannot be {}; give only a number or a name", excerpt(item));
            }
            let (value, line) = match NamedLines::default().spec(item) {
                Ok(line @ LineSpec::Offset(None, number)) => (number.to_string(), line),
                Ok(line) => (format!("\"{item}\""), as_number(line)),
                Err(advice) => refuse!("--pins: {pin} cannot be {}; {advice}", excerpt(item)),
            };
            if let Some(earlier) = list.lines.iter().position(|other| *other == line) {
                let other = ORDER[earlier];
                refuse!("--pins: {other} and {pin} are both on {line}; give each its own");
            }
            list.values.push((pin, value));
            list.lines.push(line);
        }
        Ok(list)
    }

    /// Whether a pin may be on the line that has this number on a Raspberry Pi.
    pub(super) fn uses(&self, number: u32) -> bool {
        self.lines.iter().any(|line| matches!(line, LineSpec::Offset(_, used) if *used == number))
    }
}

/// Turns `GPIO7` and `PIN26` into 7, so that two ways to write one line are equal.
fn as_number(line: LineSpec) -> LineSpec {
    let LineSpec::Name(_, name) = &line else { return line };
    let number = match soc::PinName::parse(name) {
        Some(soc::PinName::PiLine(number)) => Some(number),
        Some(soc::PinName::PiHeader(pin)) => soc::line_of_header_pin(pin).ok(),
        _ => None,
    };
    number.map_or(line, |number| LineSpec::Offset(None, number))
}
